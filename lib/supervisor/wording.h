/* Checks quote their own source. This turns the harness's macros in it into plain words. */
#ifndef PJC_WORDING_H
#define PJC_WORDING_H

#include "common/text.h"

/* Adds `source`, with "CALL(job, setpgid, 0, 0)" as "job's setpgid(0, 0)". */
void add_in_plain_words(struct text *text, const char *source);

#endif
