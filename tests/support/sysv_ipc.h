/* System V semaphores and shared memory, removed however the case ends. Where absent, absent(). */
#ifndef PJC_SYSV_IPC_H
#define PJC_SYSV_IPC_H

#include "pjctest.h"

enum semaphore_change {
    FOR_GOOD,
    UNTIL_EXIT /* SEM_UNDO */
};

/* Set-up: a set of this many, each with the value. */
int new_semaphores(int count, int value);
/* One semop(), with its result. */
int add_to_semaphore(int id, unsigned short number, short amount, enum semaphore_change change);
int semaphore_value(int id, int number);
int semaphore_waiters(int id, int number);

/* All are set-up. */
int new_segment(void);
volatile char *attach_segment(int id);
long attach_count(int id);

#endif
