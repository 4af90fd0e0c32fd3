#include "case/shell_identity.h"

#include "pjctest.h"

void observe_shell_identity(void)
{
    const struct name program =
        name_printf("%.*s", (int)strcspn(settings.shell, " \t"), settings.shell);
    const char *slash = strrchr(program.text, '/');

    observe("%s", slash == NULL ? program.text : slash + 1);
}
