#include "front/shell_identity.h"

#include "pjctest.h"

#include "case/shell_command.h"
#include "front/probe.h"

/* A shell is known by a variable that it sets. Its version follows `mark` in the value. */
static const struct {
    const char *variable;
    const char *mark;
    const char *name;
} signs[] = {
    {"BASH_VERSION", "", "bash"},
    {"YASH_VERSION", "", "yash"},
    {"ZSH_VERSION", "", "zsh"},
    {"KSH_VERSION", "MIRBSD KSH R", "mksh"},
    {"KSH_VERSION", "LEGACY KSH R", "lksh"},
    {"KSH_VERSION", "PD KSH v", "pdksh"},
    {"KSH_VERSION", " 93u+m/", "ksh93"},
    {"KSH_VERSION", " 93", "ksh93"},
    {"SH_VERSION", "PD KSH v", "pdksh"},
    {"NETBSD_SHELL", "", "netbsd-sh"},
};

/* A shell that sets none may have a built-in that no other has. */
static const struct {
    const char *built_in;
    const char *name;
} built_ins[] = {
    {"freebsd_wordexp", "freebsd-sh"},
    {"inputrc", "netbsd-sh"},
};

static struct path find_program(const char *program)
{
    const char *rest = strchr(program, '/') == NULL ? getenv("PATH") : NULL;
    struct path path;

    while (rest != NULL && *rest != '\0') {
        const size_t length = strcspn(rest, ":");

        snprintf(path.text, sizeof path.text, "%.*s/%s", (int)length, rest, program);
        if (access(path.text, X_OK) == 0)
            return path;
        rest += length + (rest[length] == ':');
    }
    snprintf(path.text, sizeof path.text, "%s", program);
    return path;
}

/* The name of the file behind any symbolic links, since sh is often one. */
static struct name real_name(const char *program)
{
    char *real = realpath(find_program(program).text, NULL);
    const struct name name = name_printf("%s", last_component(real == NULL ? program : real));

    free(real);
    return name;
}

/* The rest of the first line that has `key`, or "". */
static struct name text_after(const char *text, const char *key)
{
    const char *found = strstr(text, key);
    const char *rest = found == NULL ? "" : found + strlen(key);

    return name_printf("%.*s", (int)strcspn(rest, "\n"), rest);
}

/* What follows "93" in an older ksh93 is a letter, and so yields the name alone. */
static void observe_version(const char *name, const char *version)
{
    const int length = (int)strspn(version, "0123456789.");

    observe("%s%s%.*s", name, length > 0 ? " " : "", length, version);
}

static void identify_by_asking(struct shell_command command)
{
    static char option[] = "-c";
    struct text script = {0};

    text_add(&script, "echo \"program=$0\"");
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        text_printf(&script, "; echo \"%s=${%s-}\"", signs[i].variable, signs[i].variable);
    for (size_t i = 0; i < COUNT_OF(built_ins); i++)
        text_printf(&script, "; command -v %s 2>&1", built_ins[i].built_in);
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        unsetenv(signs[i].variable);
    command.word[command.count] = option;
    command.word[command.count + 1] = script.bytes;
    const struct content output = output_of(command.word[0], command.word, false);
    const struct name program = text_after(output.text, "program=");

    text_free(&script);
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        const struct name value =
            text_after(output.text, name_printf("\n%s=", signs[i].variable).text);

        if (value.text[0] != '\0' && strstr(value.text, signs[i].mark) != NULL) {
            observe_version(signs[i].name, text_after(value.text, signs[i].mark).text);
            return;
        }
    }
    for (size_t i = 0; i < COUNT_OF(built_ins); i++) {
        if (strstr(output.text, name_printf("\n%s\n", built_ins[i].built_in).text) != NULL) {
            observe("%s", built_ins[i].name);
            return;
        }
    }
    observe("%s", program.text[0] == '\0' ? "none" : real_name(program.text).text);
}

void observe_shell_identity(void)
{
    static char busybox[] = "busybox";
    const struct shell_command command = shell_command();

    if (command.count == 0) {
        observe("none");
    } else if (strcmp(real_name(command.word[0]).text, busybox) == 0) {
        /* Its shell sets no variable, but the program has a banner under its own name. */
        const struct content banner = output_of(command.word[0], (char *[]){busybox, NULL}, false);

        if (banner.length == 0)
            observe("none");
        else
            observe_version(busybox, text_after(banner.text, "BusyBox v").text);
    } else {
        identify_by_asking(command);
    }
}
