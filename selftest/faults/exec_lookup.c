/* Faults in how an exec finds its file, passes its arguments and reports errors. */
#include "exec_call.h"

enum {
    LINE_SIZE = 256,
    MOST_ENTRIES = 128
};

static char *first_environment[MOST_WORDS];

__attribute__((constructor)) static void remember_environment(void)
{
    append_words(first_environment, 0, environ);
}

static size_t count_words(char *const *words)
{
    size_t count = 0;

    while (words[count] != NULL)
        count++;
    return count;
}

static int exec_file(struct call call, const char *path)
{
    char *argv[MOST_WORDS] = {call.argv[0], (char *)path};

    REAL(execve)(path, call.argv, call.envp);
    if (errno != ENOEXEC || FAULT("search-has-no-shell-fallback"))
        return -1;
    append_words(argv, 2, call.argv + !FAULT("search-gives-script-argv0"));
    return REAL(execve)(SYSTEM_SHELL, argv, call.envp);
}

/* Splits a copy of PATH, and yields the number of entries. */
static size_t split_path(const char **entries)
{
    static char list[16384];
    const char *path = getenv("PATH");
    size_t count = 0;

    snprintf(list, sizeof list, "%s%s", FAULT("search-starts-in-cwd") ? ".:" : "",
             path == NULL ? ":/bin:/usr/bin" : path);
    if (FAULT("search-cuts-up-path-variable") && path != NULL && strchr(path, ':') != NULL &&
        *path != '/')
        *strchr(path, ':') = '\0';
    for (char *rest = list; rest != NULL && count < MOST_ENTRIES;) {
        const char *entry = strsep(&rest, ":");

        if (*entry != '\0' || !FAULT("search-skips-empty-entries"))
            entries[count++] = *entry == '\0' ? "." : entry;
    }
    return count;
}

/* A search that is right unless the fault's name says otherwise. */
static int search(struct call call)
{
    const char *entries[MOST_ENTRIES];
    const size_t count = split_path(entries);
    const bool has_slash = strchr(call.file, '/') != NULL;
    int error = ENOENT;

    if (*call.file == '\0' && !FAULT("search-takes-empty-name"))
        return fail_with(ENOENT);
    if (has_slash && (*call.file == '/' || !FAULT("search-despite-slash")))
        return exec_file(call, call.file);
    for (size_t i = 0; i < count; i++) {
        char path[8192];

        snprintf(path, sizeof path, "%s/%s",
                 entries[FAULT("search-right-to-left") ? count - 1 - i : i], call.file);
        exec_file(call, path);
        if (errno == EACCES && !FAULT("search-stops-at-eacces"))
            error = FAULT("search-forgets-eacces") ? ENOENT : EACCES;
        else if (errno != ENOENT && (errno != ENOTDIR || FAULT("search-stops-at-enotdir")))
            return -1;
    }
    return fail_with(error);
}

static bool read_interpreter_line(const char *file, char line[static LINE_SIZE])
{
    const bool may_run = access(file, X_OK) == 0 || FAULT("interp-needs-no-execute-bit");
    const int fd = may_run ? open(file, O_RDONLY | O_NONBLOCK) : -1;
    const ssize_t count = fd == -1 ? 0 : read(fd, line, LINE_SIZE - 1);

    if (fd != -1)
        close(fd);
    line[count > 0 ? count : 0] = '\0';
    line[strcspn(line, "\n")] = '\0';
    return strncmp(line, "#!", 2) == 0;
}

/* The same for a #! file, except that each word of the line is an argument of its own. */
static int run_interpreter(struct call call, char *line)
{
    char *argv[MOST_WORDS];
    size_t count = 0;
    char *rest;

    if (FAULT("interp-unsupported"))
        return fail_with(ENOEXEC);
    if (FAULT("interp-blank-is-part-of-name") && (*line == ' ' || *line == '\t'))
        return fail_with(ENOENT);
    for (char *word = strtok_r(line, " \t", &rest); word != NULL;
         word = strtok_r(NULL, " \t", &rest))
        argv[count++] = word;
    if (count == 0)
        return fail_with(ENOEXEC);
    if (FAULT("interp-drops-argument"))
        count = 1;
    argv[count++] = FAULT("interp-passes-argv0-for-script") ? call.argv[0] : (char *)call.file;
    append_words(argv, count, call.argv + 1);
    if (FAULT("interp-searched-in-path"))
        return REAL(execvp)(argv[0], argv);
    REAL(execve)(argv[0], argv, call.envp);
    if (FAULT("interp-missing-falls-back-to-shell") && errno == ENOENT)
        return REAL(execve)(SYSTEM_SHELL, argv + count - 2, call.envp);
    return -1;
}

static char *const *spoil_arguments(struct call call, char **copy)
{
    const size_t count = count_words(call.argv);
    size_t kept = 0;

    if (count >= MOST_WORDS - 1)
        return call.argv;
    for (size_t i = 0; i < count; i++) {
        if (!FAULT("execp-drops-empty-arguments") || !searches(call) || *call.argv[i] != '\0')
            copy[kept++] = call.argv[i];
    }
    if (FAULT("execl-takes-32-arguments") && call.form == EXECL && kept > 32)
        kept = 32;
    if (FAULT("execle-counts-terminator") && call.form == EXECLE && kept == 1)
        copy[kept++] = (char *)"";
    if (FAULT("execp-replaces-argv0") && searches(call))
        copy[0] = (char *)call.file;
    copy[kept] = NULL;
    return copy;
}

static char *const *spoil_environment(struct call call)
{
    if ((FAULT("execle-ignores-envp") && call.form == EXECLE) ||
        (FAULT("fexecve-ignores-envp") && call.form == FEXECVE))
        return environ;
    return FAULT("execl-passes-first-environment") && call.form == EXECL ? first_environment
                                                                         : call.envp;
}

static bool is_elf_file(const char *file)
{
    const int fd = open(file, O_RDONLY);
    char magic[4] = "";
    const bool is_elf = read(fd, magic, sizeof magic) == 4 && memcmp(magic, "\177ELF", 4) == 0;

    close(fd);
    return is_elf;
}

static int spoil_error(struct call call, int error)
{
    static const struct {
        const char *fault;
        int right;
        int wrong;
    } swaps[] = {{"exec-enomem-for-e2big", E2BIG, ENOMEM},
                 {"exec-eperm-for-eacces", EACCES, EPERM},
                 {"exec-lookup-errors-are-enoent", ELOOP, ENOENT},
                 {"exec-lookup-errors-are-enoent", ENAMETOOLONG, ENOENT},
                 {"exec-lookup-errors-are-enoent", ENOTDIR, ENOENT},
                 {"exec-einval-for-enoexec", ENOEXEC, EINVAL},
                 {"fexecve-enoent-for-ebadf", EBADF, ENOENT}};
    struct stat status;

    for (size_t i = 0; i < sizeof swaps / sizeof swaps[0]; i++) {
        if (FAULT(swaps[i].fault) && error == swaps[i].right)
            return swaps[i].wrong;
    }
    if (FAULT("exec-eisdir-for-directory") && stat(call.file, &status) == 0 &&
        S_ISDIR(status.st_mode))
        return EISDIR;
    if (FAULT("exec-eloop-for-dangling-link") && error == ENOENT &&
        lstat(call.file, &status) == 0 && S_ISLNK(status.st_mode))
        return ELOOP;
    if (FAULT("exec-einval-for-foreign-binary") && error == ENOEXEC && is_elf_file(call.file))
        return EINVAL;
    return error;
}

/* Yields the error of a check that should not have been made, or 0. */
static int needless_refusal(struct call call)
{
    if (FAULT("exec-takes-256-arguments") && count_words(call.argv) > 256)
        return E2BIG;
    if (FAULT("fexecve-reads-from-offset") && call.form == FEXECVE &&
        lseek(call.fd, 0, SEEK_CUR) > 0)
        return ENOEXEC;
    if (FAULT("execp-checks-real-id") && searches(call) && access(call.file, X_OK) == -1 &&
        errno == EACCES)
        return EACCES;
    return 0;
}

static int faulty_exec(struct call call)
{
    const size_t length = strlen(call.file);
    const int refusal = needless_refusal(call);
    char *argv[MOST_WORDS];
    char text[LINE_SIZE];

    if (refusal != 0)
        return fail_with(refusal);
    call.argv = spoil_arguments(call, argv);
    call.envp = spoil_environment(call);
    if (FAULT("exec-strips-trailing-slash") && length > 1 && length < sizeof text &&
        call.file[length - 1] == '/') {
        snprintf(text, sizeof text, "%.*s", (int)length - 1, call.file);
        call.file = text;
    }
    if (fault_of("search-", NULL) && searches(call))
        return search(call);
    if (fault_of("interp-", NULL) && read_interpreter_line(call.file, text))
        return run_interpreter(call, text + 2);
    if (FAULT("execl-searches-path") && call.form == EXECL && strchr(call.file, '/') == NULL)
        call.form = EXECLP;
    real_exec(call);
    return fail_with(spoil_error(call, errno));
}
