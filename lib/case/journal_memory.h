/*
 * The start of a case's journal, in memory that its processes share with the supervisor, where a
 * record costs no system call. Once it is closed, records go to the pipe, so whatever is in the
 * memory came before whatever is in the pipe. A new image has only the pipe.
 */
#ifndef PJC_JOURNAL_MEMORY_H
#define PJC_JOURNAL_MEMORY_H

#include "common/base.h"

/*
 * Sharing is itself under test, so it is proved first. The front end offers the memory before it
 * forks a supervisor and vouches for it afterwards, and the supervisor accepts it only if it sees
 * that. With no memory accepted, the functions below act as on a closed one.
 */
void journal_memory_offer(void);
void journal_memory_vouch(void);
void journal_memory_accept(void);

/* For the case's processes. Both take no lock. False if the record has to go to the pipe. */
bool journal_memory_add(const void *record, size_t length);
void journal_memory_close(void);

/* For the supervisor. Copies out the next record, and yields its length, or 0 if there is none. */
size_t journal_memory_take(void *record, size_t size);
/* Whether all records that are yet to come will come on the pipe. */
bool journal_memory_is_spent(void);
/* Between cases. If a process of the last one may be left, the memory is given up for good. */
void journal_memory_renew(bool is_deserted);

#endif
