/* Process accounting into a file of the case's own. */
#ifndef PJC_LEDGER_H
#define PJC_LEDGER_H

#include "../support/identity.h"
#include "os/accounting.h"

#define LEDGER "ledger"

/* System-wide, only records with this real group id are the case's. */
enum {
    LEDGER_GID = 60790
};

struct ledger {
    struct accounting_record records[16];
    size_t count;
};

/*
 * Runs `body` where it may switch accounting: in a private PID namespace or, if the run allows
 * that, system-wide. Accounting is on at the start, and the file is empty.
 */
void with_accounting(void (*body)(void));
struct ledger read_ledger(const char *path);
/* The record of the process that has just ended. */
struct accounting_record last_record(void);

#endif
