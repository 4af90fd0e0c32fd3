#include "case/journal_memory.h"

#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>

/*
 * A record is a head and then its bytes. A writer claims the first free head with the record's
 * length, so one that is stopped or killed while writing holds up nobody.
 */
enum {
    FREE = 0,
    LENGTH_BITS = 0xfff,
    WRITTEN = 0x1000,
    TAKEN = 0x2000,
    CLOSED = 0x4000,
    CELLS = 16384,
    NOWHERE = CELLS
};

union cell {
    atomic_uint head;
    char bytes[sizeof(atomic_uint)];
};

static union cell *offered;
static union cell *cells;
/* A head that no free one comes before. Any earlier head would do, so races on it are harmless. */
static volatile size_t next_to_claim;
static size_t next_to_take;

void journal_memory_offer(void)
{
    void *memory = mmap(NULL, CELLS * sizeof *cells, PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    offered = memory == MAP_FAILED ? NULL : memory;
}

void journal_memory_vouch(void)
{
    if (offered == NULL)
        return;
    atomic_store(&offered->head, CLOSED);
    munmap(offered, CELLS * sizeof *cells);
    offered = NULL;
}

void journal_memory_accept(void)
{
    if (offered != NULL && atomic_exchange(&offered->head, FREE) == CLOSED)
        cells = offered;
    offered = NULL;
}

static size_t after(size_t at, unsigned head)
{
    return at + 1 + ((head & LENGTH_BITS) + sizeof *cells - 1) / sizeof *cells;
}

/* A stray write of the case must not lead anyone beyond the memory. */
static bool is_the_end(size_t at, unsigned head)
{
    return (head & CLOSED) != 0 || after(at, head) >= CELLS;
}

/* Yields where the head went, or NOWHERE if the memory is closed now. */
static size_t claim(unsigned head)
{
    for (size_t at = next_to_claim; cells != NULL; next_to_claim = at) {
        unsigned found = FREE;
        const bool is_mine = atomic_compare_exchange_strong(&cells[at].head, &found, head);

        if (is_the_end(at, is_mine ? head : found))
            break;
        if (is_mine) {
            next_to_claim = after(at, head);
            return at;
        }
        at = after(at, found);
    }
    return NOWHERE;
}

bool journal_memory_add(const void *record, size_t length)
{
    const size_t at = claim((unsigned)length);

    if (at == NOWHERE)
        return false;
    memcpy((char *)cells + (at + 1) * sizeof *cells, record, length);
    atomic_store(&cells[at].head, (unsigned)length | WRITTEN);
    return true;
}

void journal_memory_close(void)
{
    claim(CLOSED);
}

static size_t first_written_before(size_t limit)
{
    for (size_t at = next_to_take; at < limit;) {
        const unsigned head = atomic_load(&cells[at].head);

        if (head == FREE || is_the_end(at, head))
            break;
        if ((head & WRITTEN) != 0)
            return at;
        if ((head & TAKEN) != 0 && at == next_to_take)
            next_to_take = after(at, head);
        at = after(at, head);
    }
    return NOWHERE;
}

size_t journal_memory_take(void *record, size_t size)
{
    size_t at = NOWHERE;

    /* A record that was passed over as unfinished may be an earlier one of the same writer. */
    for (size_t earlier; cells != NULL && (earlier = first_written_before(at)) != NOWHERE;)
        at = earlier;
    if (at == NOWHERE)
        return 0;
    const unsigned length = atomic_load(&cells[at].head) & LENGTH_BITS;

    memcpy(record, (char *)cells + (at + 1) * sizeof *cells, length < size ? length : size);
    atomic_store(&cells[at].head, length | TAKEN);
    return length;
}

static size_t last_head(void)
{
    size_t at = next_to_take;

    for (unsigned head; (head = atomic_load(&cells[at].head)) != FREE && !is_the_end(at, head);)
        at = after(at, head);
    return at;
}

bool journal_memory_is_spent(void)
{
    return cells == NULL || atomic_load(&cells[last_head()].head) != FREE;
}

void journal_memory_renew(bool is_deserted)
{
    if (cells != NULL && is_deserted)
        memset(cells, 0, (last_head() + 1) * sizeof *cells);
    else
        cells = NULL;
    next_to_take = 0;
}
