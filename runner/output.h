/*
 * The TAP stream. A terminal gets the same lines, since a console's log must stay usable, with
 * colour, a progress line and a closing list of the failures. Nothing is buffered.
 */
#ifndef PJC_OUTPUT_H
#define PJC_OUTPUT_H

#include "common/result.h"
#include "selection.h"

/* `turn` counts from 0 through every repetition of the selection. */
void output_begin(const struct arguments *arguments, const struct selection *selection);
void output_start(size_t turn);
void output_result(size_t turn, const struct result *result);
void output_bail_out(const char *reason);
/* True if nothing failed the run. */
bool output_end(void);
/* The errno of a write that failed, or 0. */
int output_error(void);

#endif
