/* What POSIX allows each set*id() call to do, from any state. */
#ifndef PJC_MODEL_H
#define PJC_MODEL_H

#include "twins.h"

/*
 * Three corners, in which widely used systems depart from the standard, are left open here so that
 * they do not hide the rest of a walk. The cases named in model.c judge them.
 */
struct allowance model_allowance(enum id_kind kind, enum privilege privilege, struct triple now,
                                 struct id_request request);
bool is_held(struct triple now, enum symbol id);

#endif
