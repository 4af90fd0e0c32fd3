#include "front/options.h"

#include "pjctest.h"

#include "common/known_lint.h"
#include "os/os.h"

#include <sys/utsname.h>

#define POSIX_2024_VERSION 202405L

struct settings settings;
struct judging judging;

static bool set_truth(bool *flag, const char *value, struct text *error)
{
    *flag = strcmp(value, "true") == 0 || strcmp(value, "yes") == 0 || strcmp(value, "1") == 0;
    if (*flag || strcmp(value, "false") == 0 || strcmp(value, "no") == 0 || strcmp(value, "0") == 0)
        return true;
    text_printf(error, "'%s' is neither true nor false", value);
    return false;
}

static bool set_verbose(const char *value, struct text *error)
{
    return set_truth(&settings.verbose, value, error);
}

static bool set_strict(const char *value, struct text *error)
{
    return set_truth(&judging.strict, value, error);
}

static bool set_allow_system_wide(const char *value, struct text *error)
{
    return set_truth(&settings.allow_system_wide, value, error);
}

static bool add_known(const char *path, struct text *error)
{
    const size_t first = judging.known.entry_count;

    if (!known_load_file(&judging.known, path, error))
        return false;
    known_warn_of_doubtful_entries(&judging.known, first, "pjctest");
    return true;
}

static bool set_edition(const char *value, struct text *error)
{
    if (strcmp(value, "2017") != 0 && strcmp(value, "2024") != 0) {
        text_printf(error, "'%s' is neither 2017 nor 2024", value);
        return false;
    }
    judging.edition_was_asked = true;
    settings.edition = strcmp(value, "2017") == 0 ? EDITION_2017 : EDITION_2024;
    return true;
}

static bool set_shell(const char *value, struct text *error)
{
    static struct text command;
    const char *program = value + strspn(value, " \t");
    char directory[PATH_SIZE];

    if (*program == '\0') {
        text_add(error, "the command is empty");
        return false;
    }
    /* Cases run in another directory. */
    text_clear(&command);
    if (*program != '/' && program[strcspn(program, "/ \t")] == '/' &&
        getcwd(directory, sizeof directory) != NULL)
        text_printf(&command, "%s/", directory);
    text_add(&command, program);
    settings.shell = command.bytes;
    judging.shell_was_asked = true;
    return true;
}

static bool set_timeout_scale(const char *value, struct text *error)
{
    char *end;

    settings.timeout_scale = strtod(value, &end);
    if (*end == '\0' && settings.timeout_scale >= 0.001 && settings.timeout_scale <= 10000)
        return true;
    text_printf(error, "'%s' is not a number from 0.001 to 10000", value);
    return false;
}

const struct shared_option shared_options[] = {
    {"allow-system-wide", "allow_system_wide", false, set_allow_system_wide},
    {"edition", "edition", true, set_edition},
    {"known", "known", true, add_known},
    {"shell", "shell", true, set_shell},
    {"strict", "strict", false, set_strict},
    {"timeout-scale", "timeout_scale", true, set_timeout_scale},
    {"verbose", "verbose", false, set_verbose},
};
const size_t shared_option_count = COUNT_OF(shared_options);

static char *find_program(const char *argv0)
{
    const char *search = strchr(argv0, '/') == NULL ? getenv("PATH") : NULL;
    struct text candidate = {0};
    char *found = NULL;

    while (search != NULL && found == NULL) {
        const size_t length = strcspn(search, ":");
        struct stat status;

        text_clear(&candidate);
        text_printf(&candidate, "%.*s%s%s", (int)length, search, length == 0 ? "" : "/", argv0);
        if (stat(candidate.bytes, &status) == 0 && S_ISREG(status.st_mode) &&
            access(candidate.bytes, X_OK) == 0)
            found = realpath(candidate.bytes, NULL);
        search = search[length] == '\0' ? NULL : search + length + 1;
    }
    text_free(&candidate);
    return found != NULL ? found : realpath(argv0, NULL);
}

/* How much of an absolute path is left without its last few components. */
static int length_without(const char *path, int components)
{
    int length = (int)strlen(path);

    while (components > 0 && length > 0)
        components -= path[--length] == '/';
    return length;
}

/* In a bundle; from an installed bin/; from the build tree's runner/; from tests/AREA/. */
static char *find_data_directory(const char *program)
{
    static const struct {
        int up;
        const char *down;
    } places[] = {{1, ""}, {2, "/tests/pjctest"}, {2, ""}, {3, ""}};
    struct text candidate = {0};

    for (size_t i = 0; i < COUNT_OF(places); i++) {
        text_clear(&candidate);
        text_printf(&candidate, "%.*s%s/known/.", length_without(program, places[i].up), program,
                    places[i].down);
        if (access(candidate.bytes, F_OK) == 0) {
            candidate.bytes[length_without(candidate.bytes, 2)] = '\0';
            return candidate.bytes;
        }
    }
    text_free(&candidate);
    return copy_or_die(INSTALLED_DATA_DIRECTORY);
}

bool options_start(const char *argv0, struct text *error)
{
    settings.program = find_program(argv0);
    if (settings.program == NULL) {
        text_printf(error, "cannot find its own file as '%s'; start it by its path", argv0);
        return false;
    }
    settings.data_directory = find_data_directory(settings.program);
    settings.shell = "sh";
    settings.edition = sysconf(_SC_VERSION) >= POSIX_2024_VERSION ? EDITION_2024 : EDITION_2017;
    settings.timeout_scale = 1;
    return true;
}

void options_describe_platform(void)
{
    struct platform *platform = &judging.platform;
    const char *emulator = getenv("PJCTEST_EMULATOR");
    struct utsname system;

    platform_set(platform, PLATFORM_SUITE, PACKAGE_VERSION);
    platform_set(platform, PLATFORM_KERNEL, os_kernel().text);
    platform_set(platform, PLATFORM_LIBC, os_libc().text);
    platform_set(platform, PLATFORM_ARCH, uname(&system) == -1 ? "unknown" : system.machine);
    platform_set(platform, PLATFORM_EMULATOR, emulator == NULL ? "" : emulator);
    platform_set(platform, PLATFORM_SHELL_COMMAND, settings.shell);
    platform_set(platform, PLATFORM_USER, geteuid() == 0 ? "root" : "ordinary");
    platform_set(platform, PLATFORM_EDITION, name_printf("%d", (int)settings.edition).text);
}

bool options_load_stock_deviations(struct text *error)
{
    struct text stock = {0};

    judging.own_known_count = judging.known.entry_count;
    text_printf(&stock, "%s/known", settings.data_directory);
    const bool loaded = judging.strict || known_load_directory(&judging.known, stock.bytes, error);

    judging.has_stock_deviations = !judging.strict;
    text_free(&stock);
    return loaded;
}
