#ifndef PJC_SHELL_IDENTITY_H
#define PJC_SHELL_IDENTITY_H

#include "common/base.h"

enum {
    SHELL_WORD_LIMIT = 32
};

/* The words of settings.shell, with room for two more before the null pointer. */
struct shell_command {
    char *word[SHELL_WORD_LIMIT + 3];
    size_t count;
};

struct shell_command shell_command(void);
const char *last_component(const char *path);

/* A case's body that observes "NAME VERSION", "NAME" or "none" for the shell under test. */
void observe_shell_identity(void);

#endif
