/*
 * The stopwatch of `make bench`.
 *   measure bare COUNT        microseconds for one openpty, fork, setsid, fork and wait
 *   measure command ARG...    seconds, peak kilobytes of its largest process, processor seconds,
 *                             and page faults
 *   measure each ARG...       each case that a pjctest at -j1 runs, and its microseconds; and
 *                             the figures of `command` on standard error
 */
#include "common/io.h"
#include "common/text.h"
#include "os/os.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

struct samples {
    double *seconds;
    size_t count;
};

static _Noreturn void die(const char *call)
{
    perror(call);
    exit(2);
}

static void add_sample(struct samples *samples, double seconds)
{
    samples->seconds = resize_or_die(samples->seconds, samples->count + 1, sizeof seconds);
    samples->seconds[samples->count++] = seconds;
}

static int compare_seconds(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void print_median(struct samples *samples)
{
    if (samples->count == 0)
        die("no samples");
    qsort(samples->seconds, samples->count, sizeof(double), compare_seconds);
    printf("%.0f\n", samples->seconds[samples->count / 2] * 1e6);
    free(samples->seconds);
}

static void do_bare_minimum(void)
{
    char path[128];
    int manager;
    int subsidiary;

    if (os_open_pty(&manager, &subsidiary, path, sizeof path) == -1)
        die("openpty");
    if (fork() == 0) {
        setsid();
        if (fork() != 0)
            wait(NULL);
        _exit(0);
    }
    if (wait(NULL) == -1)
        die("wait");
    close(subsidiary);
    close(manager);
}

static void measure_bare(long count)
{
    struct samples samples = {0};

    while (count-- > 0) {
        const double start = monotonic_seconds();

        do_bare_minimum();
        add_sample(&samples, monotonic_seconds() - start);
    }
    print_median(&samples);
}

/* Runs the command to its end. If asked, it prints the time of each TAP result since the last. */
static void run(char **command, bool prints_each)
{
    char line[4096];
    int ends[2];

    if (pipe(ends) == -1)
        die("pipe");
    if (fork() == 0) {
        close(ends[0]);
        move_fd_to(ends[1], STDOUT_FILENO);
        execvp(command[0], command);
        die(command[0]);
    }
    close(ends[1]);
    FILE *output = fdopen(ends[0], "r");

    for (double last = monotonic_seconds(); output != NULL && fgets(line, sizeof line, output);) {
        const double now = monotonic_seconds();

        if (!starts_with(line, "ok ") && !starts_with(line, "not ok "))
            continue;
        const char *id = strstr(line, " - ");

        if (prints_each && id != NULL && strstr(line, " # SKIP") == NULL)
            printf("%.*s %.0f\n", (int)strcspn(id + 3, " \n"), id + 3, (now - last) * 1e6);
        last = now;
    }
    int status;

    if (wait(&status) == -1 || !WIFEXITED(status) || WEXITSTATUS(status) > 1)
        die(command[0]);
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static void measure_command(char **command, bool prints_each)
{
    const double start = monotonic_seconds();
    struct rusage usage;

    run(command, prints_each);
    getrusage(RUSAGE_CHILDREN, &usage);
    fprintf(prints_each ? stderr : stdout, "%.2f %ld %.2f %ld\n", monotonic_seconds() - start,
            usage.ru_maxrss, seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
            usage.ru_minflt + usage.ru_majflt);
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "bare") == 0) {
        measure_bare(strtol(argv[2], NULL, 10));
    } else if (argc > 2 && strcmp(argv[1], "command") == 0) {
        measure_command(argv + 2, false);
    } else if (argc > 2 && strcmp(argv[1], "each") == 0) {
        measure_command(argv + 2, true);
    } else {
        fputs("usage: measure bare COUNT | command ARG... | each ARG...\n", stderr);
        return 2;
    }
    return 0;
}
