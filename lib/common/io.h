/* Descriptor and clock chores. None of them allocates. */
#ifndef PJC_IO_H
#define PJC_IO_H

#include "common/base.h"

/* Both go on after EINTR and short transfers; read_fully is false at an early end of file. */
bool write_fully(int fd, const void *bytes, size_t length);
bool read_fully(int fd, void *bytes, size_t length);
/* False when the time passes or a handler runs first. End of file counts as readable. */
bool wait_readable(int fd, long microseconds);
/* Renumbers fd to the lowest free number from `minimum` up; -1 on failure. */
int move_fd_up(int fd, int minimum, bool close_on_exec);
/* Renumbers fd to exactly `target`. */
bool move_fd_to(int fd, int target);
/* Opens /dev/null on whichever of 0, 1 and 2 is closed, so that nothing else lands there. */
void fill_standard_fds(void);
double monotonic_seconds(void);
/* For less than a second, between two looks at what no call can wait for. */
void pause_for(long microseconds);
/* On one processor this lets a stop or an end happen, where the shortest pause may last a tick. */
void give_way(void);

#endif
