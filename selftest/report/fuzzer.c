/* libFuzzer's entry point. CHECK is check_run_input or check_known_input. */
#include "invariants.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#ifndef CHECK
#define CHECK check_run_input
#endif

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    const char *problem = CHECK((const char *)bytes, length);

    if (problem != NULL) {
        fprintf(stderr, "this does not hold: %s\n", problem);
        abort();
    }
    return 0;
}
