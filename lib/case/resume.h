/*
 * Steps: functions of a case that another process runs. Actors run them on request (actor.h).
 * A new process image runs one when this same program is executed with a continuation's arguments,
 * so checks can be made on the far side of any exec or spawn.
 */
#ifndef PJC_RESUME_H
#define PJC_RESUME_H

#include "case/posix.h"

enum {
    STEP_ARGUMENTS = 6
};

typedef long (*step_function)(const int *arg);

/* STEP(flush) { return tcflush(arg[0], arg[1]); } */
#define STEP(name) static long step_##name(const int *arg __attribute__((unused)))
#define SHARED_STEP(name) long step_##name(const int *arg __attribute__((unused)))

struct step {
    step_function function;
    const char *name;
    size_t argument_count;
    int arg[STEP_ARGUMENTS + 1];
};

/* STEP_WITH(name, int arguments...) */
#define STEP_WITH(...) STEP_WITH_END(__VA_ARGS__, 0)
#define STEP_WITH_END(name, ...)                                                                   \
    ((struct step){                                                                                \
        step_##name, #name, sizeof((int[]){__VA_ARGS__}) / sizeof(int) - 1, {__VA_ARGS__}})

/* Executing `path` with `argv` runs the step, and exits with its result as the end of a block. */
struct continuation {
    const char *path;
    char *argv[3]; /* argv[0] may be replaced, and a copy may go on after argv[1] */
};

/* execv(next->path, next->argv). The result lasts until the next use in this process. */
#define CONTINUATION(...) continuation_of(STEP_WITH(__VA_ARGS__))
const struct continuation *continuation_of(struct step step);

/* What main() was given, for a resumed step to check. */
extern int resumed_argc;
extern char **resumed_argv;

/* First thing in main(): runs the step and exits if the arguments are a continuation's. */
void resume_if_asked(int argc, char **argv);

/* A function's place in the program, which holds in another image of it. */
intmax_t function_offset(any_function function);
any_function function_at(intmax_t offset);

#endif
