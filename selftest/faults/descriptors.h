/* What faults need to know about descriptors. */
#ifndef PJC_FAULT_DESCRIPTORS_H
#define PJC_FAULT_DESCRIPTORS_H

#include "fault.h"

#include "case/journal.h"

/* Faults keep to these numbers, so that the harness can still tell of what they do. */
static inline bool is_low(int fd)
{
    return fd > STDERR_FILENO && fd < JOURNAL_FD;
}

static inline bool has_type(int fd, mode_t type)
{
    struct stat status;

    return fstat(fd, &status) == 0 && (status.st_mode & S_IFMT) == type;
}

static inline bool is_same_file(int fd, int other)
{
    struct stat first;
    struct stat second;

    return fstat(fd, &first) == 0 && fstat(other, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* A new open file description of the same file, with the same flags and offset. */
static inline int open_again(int fd)
{
    char path[32];

    snprintf(path, sizeof path, "/proc/self/fd/%d", fd);
    const int copy = REAL(open)(path, REAL(fcntl)(fd, F_GETFL));

    if (copy != -1)
        lseek(copy, lseek(fd, 0, SEEK_CUR), SEEK_SET);
    return copy;
}

/* In a function whose last named parameter is `last`: its optional argument. */
#define TAKE_ARGUMENT(variable, type, last)                                                        \
    do {                                                                                           \
        va_list arguments_;                                                                        \
        va_start(arguments_, last);                                                                \
        (variable) = va_arg(arguments_, type);                                                     \
        va_end(arguments_);                                                                        \
    } while (0)

#endif
