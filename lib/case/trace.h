/*
 * The calls made inside a check, a set-up step or an actor's step, with their arguments' values,
 * so that a failure can say "kill(41, SIGTERM)" where the source says "kill(child, signal)".
 */
#ifndef PJC_TRACE_H
#define PJC_TRACE_H

#include "common/names.h"

/* Calls are traced between these two, which nest. A new process starts outside them. */
void trace_open(void);
void trace_close(void);
void trace_forget(void);

/* Takes the format of spelling.h. Yields "" if calls are not being traced. */
struct name trace_begin(bool may_not_return, const char *format, ...);
/* These keep errno. */
void trace_end(struct name call, long result);
void trace_end_of_move(struct name call, long result);
void trace_end_with_error_number(struct name call, int result);
/* For a call that an actor made, and has told the supervisor of. */
void trace_remote(struct name call, long result);

/*
 * What a check's source text stands for: the latest call if the text is that call, or else the
 * text itself. With `through_helper`, also if the text is a helper that made that one call.
 */
struct name traced_subject(const char *source, long result, bool through_helper);
/* The one call since trace_open(), if it gave this result, or "". */
struct name only_traced_call(long result);

#endif
