/* For the cases that only ask a program what it is. */
#ifndef PJC_PROBE_H
#define PJC_PROBE_H

#include "case/files.h"

/* What the program, found on PATH, writes to standard output, and if asked to standard error. */
struct content output_of(const char *program, char *const *argv, bool with_errors);

#endif
