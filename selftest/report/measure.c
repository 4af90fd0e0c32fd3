/* usage: measure COMMAND...: prints its seconds of wall time and CPU time, and its peak KiB. */
#include "common/io.h"

#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

int main(int argc, char **argv)
{
    const double start = monotonic_seconds();
    const pid_t child = argc > 1 ? fork() : -1;
    struct rusage usage;
    int status;

    if (child == 0) {
        execvp(argv[1], argv + 1);
        _exit(127);
    }
    if (child == -1 || waitpid(child, &status, 0) != child || status != 0 ||
        getrusage(RUSAGE_CHILDREN, &usage) == -1) {
        fputs("measure: the command failed\n", stderr);
        return 1;
    }
    printf("%.4f %.4f %ld\n", monotonic_seconds() - start,
           seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime), usage.ru_maxrss);
    return 0;
}
