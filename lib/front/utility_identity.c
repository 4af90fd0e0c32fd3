#include "front/utility_identity.h"

#include "pjctest.h"

#include "front/probe.h"

void observe_utility_identity(void)
{
    static char option[] = "--version";
    static char utilities[][8] = {"nice", "kill", "ps", "time"};
    /* The version follows the mark. */
    static const struct {
        const char *mark;
        const char *package;
    } signs[] = {{"(GNU coreutils) ", "coreutils"}, {"(uutils coreutils) ", "uutils"},
                 {"procps-ng ", "procps"},          {"util-linux ", "util-linux"},
                 {"(GNU Time) ", "gnu-time"},       {"BusyBox v", "busybox"}};
    struct name list = {""};

    for (size_t i = 0; i < COUNT_OF(utilities); i++) {
        /* A utility without that option only complains. */
        const struct content banner =
            output_of(utilities[i], (char *[]){utilities[i], option, NULL}, true);

        for (size_t j = 0; j < COUNT_OF(signs); j++) {
            const char *mark = strstr(banner.text, signs[j].mark);

            if (mark == NULL || strstr(list.text, signs[j].package) != NULL)
                continue;
            const char *version = mark + strlen(signs[j].mark);
            const int length = (int)strspn(version, "0123456789.");

            list = name_printf("%s%s%s%s%.*s", list.text, list.text[0] == '\0' ? "" : ", ",
                               signs[j].package, length > 0 ? " " : "", length, version);
        }
    }
    observe("%s", list.text[0] == '\0' ? "unknown" : list.text);
}
