/* Numbers as words, for messages. Results are values: pass `errno_name(e).text` to a %s. */
#ifndef PJC_NAMES_H
#define PJC_NAMES_H

#include "common/base.h"

#include <signal.h>

struct name {
    char text[160];
};

struct name errno_name(int number);
struct name signal_name(int number);
/* "{SIGINT, SIGRTMIN+1}" */
struct name signal_set_name(const sigset_t *set);
/* "exited 3", "killed by SIGTERM", "stopped by SIGTSTP" or "continued" */
struct name status_name(int status);
/* "6", or "-1 with EIO" */
struct name outcome_name(long result, int error);
struct name name_printf(const char *format, ...) PRINTF_LIKE(1, 2);

/* No signal has a higher number. */
int highest_signal(void);

#endif
