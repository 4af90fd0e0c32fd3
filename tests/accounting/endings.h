/* The ways in which a process ends, for its accounting record to tell apart. */
#ifndef PJC_ENDINGS_H
#define PJC_ENDINGS_H

#include "ledger.h"

#define LAST_PROGRAM "last"

enum ending {
    BY_EXIT_0,
    BY_EXIT_2,
    BY_EXEC, /* of LAST_PROGRAM, which exits with 0 */
    BY_SIGTERM,
    BY_SIGKILL,
    BY_ABORT /* with a core dump, or else the case is skipped */
};

const char *ending_name(enum ending ending);
void install_last_program(void);
_Noreturn void end_now(enum ending ending);
/* Waits for the child, as set-up, and yields its status. */
int collect_ending(pid_t pid, enum ending ending);
/* All of that for a new child. */
int end_child(enum ending ending);

/* "AFORK AXSIG ACORE", or "none". ASU is left out. */
struct name flags_name(struct accounting_record record);

#endif
