/* For a system without shared memory or atomic operations: every record goes to the pipe. */
#include "case/journal_memory.h"

void journal_memory_offer(void)
{
}

void journal_memory_vouch(void)
{
}

void journal_memory_accept(void)
{
}

bool journal_memory_add(const void *record, size_t length)
{
    (void)record;
    (void)length;
    return false;
}

void journal_memory_close(void)
{
}

size_t journal_memory_take(void *record, size_t size)
{
    (void)record;
    (void)size;
    return 0;
}

bool journal_memory_is_spent(void)
{
    return true;
}

void journal_memory_renew(bool is_deserted)
{
    (void)is_deserted;
}
