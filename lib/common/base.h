/* What every source file needs first: the configuration and compiler attributes. */
#ifndef PJC_BASE_H
#define PJC_BASE_H

#include "config.h"

/* It shows nothing more on macOS, and selects a getgroups() that ignores setgroups(). */
#undef _DARWIN_C_SOURCE

#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#ifdef __GNUC__
#define PRINTF_LIKE(format_at, first_at)                                                           \
    __attribute__((__format__(__printf__, format_at, first_at)))
#else
#define PRINTF_LIKE(format_at, first_at)
#endif

/* PATH_MAX need not be defined, and may be too large for the stack. */
#define PATH_SIZE 1024

#endif
