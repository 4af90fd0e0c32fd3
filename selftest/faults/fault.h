/*
 * Plausible bugs, in libraries that are preloaded between the cases and the system. Each NAME.c
 * here is one library, and NAME.tsv lists its faults (docs/faults.md). A fault must never carry
 * a signal or a change beyond the processes and files of the run.
 */
#ifndef PJC_FAULT_H
#define PJC_FAULT_H

#include "config.h"

#include "case/system_headers.h"

#include <dlfcn.h>
#include <stdbool.h>

/* PJCTEST_FAULT holds names with blanks between them. */
static char chosen_faults[16][64];
static size_t chosen_count;

/* Copied at start-up, since a case may replace its environment. */
__attribute__((constructor)) static void choose_faults(void)
{
    const char *names = getenv("PJCTEST_FAULT");

    chosen_count = 0;
    while (names != NULL && *names != '\0' &&
           chosen_count < sizeof chosen_faults / sizeof *chosen_faults) {
        const size_t length = strcspn(names, " ");

        snprintf(chosen_faults[chosen_count++], sizeof *chosen_faults, "%.*s", (int)length, names);
        names += length + strspn(names + length, " ");
    }
}

/* Whether a fault with this name, given in two parts, is on. A null `rest` stands for any. */
static inline bool fault_of(const char *start, const char *rest)
{
    const size_t length = strlen(start);

    for (size_t i = 0; i < chosen_count; i++) {
        if (strncmp(chosen_faults[i], start, length) == 0 &&
            (rest == NULL || strcmp(chosen_faults[i] + length, rest) == 0))
            return true;
    }
    return false;
}

#define FAULT(name) fault_of(name, "")
/* The system's own function: REAL(kill)(pid, signal). */
#define REAL(function) (__extension__(__typeof__(&(function))) dlsym(RTLD_NEXT, #function))

static inline int fail_with(int error)
{
    errno = error;
    return -1;
}

/* Passes a call's result on, with one errno turned into another if the fault is on. */
static inline int swap_errno(bool is_on, int result, int right, int wrong)
{
    return is_on && result == -1 && errno == right ? fail_with(wrong) : result;
}

#endif
