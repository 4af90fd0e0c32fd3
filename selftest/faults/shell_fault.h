/* For faults of the shell, which are written for dash as sh. */
#ifndef PJC_SHELL_FAULT_H
#define PJC_SHELL_FAULT_H

#include "fault.h"

/* The shell's pid in the shell and its subshells, and 0 in any other program. */
static pid_t shell_pid;

/* Only a shell on a terminal is affected, which leaves system() and popen() alone. */
static inline void recognise_shell(const char *name)
{
    if ((strcmp(name, "sh") == 0 || strcmp(name, "-sh") == 0) && isatty(STDIN_FILENO))
        shell_pid = getpid();
}

#define SHELL_FAULT(name) (shell_pid != 0 && FAULT(name))

#endif
