/* Children that run a block of the case's own code, and ways to order them. */
#ifndef PJC_PROCESS_H
#define PJC_PROCESS_H

#include "case/check.h"

#include <sys/types.h>

/*
 * IN_CHILD("name") { ... } runs the block in a child and waits for it. START_CHILD(pid, "name")
 * { ... } goes on at once; join_child(pid) waits, as does the end of the case or enclosing block.
 * The case fails unless the child reaches the block's end, or that of a step resumed after exec.
 */
#define IN_CHILD(name) for (; fork_and_join(name); end_child_block())
#define START_CHILD(pid, name) for (; ((pid) = fork_to_join(name)) == 0; end_child_block())
void join_child(pid_t pid);

/* fork() as a set-up step, with a name for messages. How the child ends is the caller's affair. */
pid_t fork_child(const char *name);
/* Names a process that came from a bare fork() or _Fork(). */
void name_process(const char *name);
/* waitpid(pid, &status, options), going on after EINTR. Yields the status. */
int wait_for(pid_t pid, int options);
/*
 * Waits until the child has ended (WEXITED) or stopped (WSTOPPED), and leaves that to be reported.
 * Returns -1 with errno on a failure. Without waitid() it polls the process's state, and
 * skips the case where the system does not show that either.
 */
int await_unreported(pid_t pid, int change);
/* Returns once the child has ended, and leaves it uncollected. */
void wait_until_zombie(pid_t pid);
/* The id of a child that has come and gone, and so names no process, group or session. */
pid_t unused_pid(void);
/* Waits, running any handlers, until the supervisor ends the process. */
_Noreturn void park(void);

/* Orders processes that share it by fork: each gate_open() lets one gate_pass() return. */
struct gate {
    int read_fd;
    int write_fd;
};
struct gate gate_new(void);
void gate_open(struct gate gate);
void gate_pass(struct gate gate);
void gate_free(struct gate gate);

/* Has the supervisor call undo(argument) however the case ends, for System V IPC and the like. */
void on_teardown(void (*undo)(int), int argument);

/* For the macros above and the rest of the harness. */
bool fork_and_join(const char *name);
pid_t fork_to_join(const char *name);
void join_remaining_children(void);
_Noreturn void end_child_block(void);
void fail_if_a_child_crashed(void);

#endif
