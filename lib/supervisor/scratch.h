/* The private directory in which a supervisor's cases run. */
#ifndef PJC_SCRATCH_H
#define PJC_SCRATCH_H

#include "common/base.h"

const char *temporary_directory(void);
/* Makes a new directory of mode 0700 in temporary_directory(); false with errno on failure. */
bool make_private_directory(char path[static PATH_SIZE]);
/* Of mode 0777, given a umask of 0. False with errno. */
bool make_open_directory(const char *path);
/*
 * Makes `path` such a directory again, and empty. One that is so already stays, since on some file
 * systems replacing it costs more than a whole case. False with errno.
 */
bool renew_directory(const char *path);
/* Follows no link, enters no other file system, and overrides modes that are in the way. */
bool remove_tree(const char *path);

#endif
