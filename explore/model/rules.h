/* The words in which the rules are written. */
#ifndef PJC_MODEL_RULES_H
#define PJC_MODEL_RULES_H

#include "model.h"

#include <errno.h>
#include <stddef.h>

#define RULE_OF_RESTARTED_CONTROL "interrupt.restart/terminal-control"
#define RULE_OF_SIGKILL_FIRST "signal.stop.sigkill/fatal-signal-held"

/* What the standard leaves to the system. The rules are run once for each way of choosing. */
enum choice {
    CHOICE_OF_CHILD,
    CHOICE_OF_ERROR,
    CHOICE_TO_CHECK_GROUP_FIRST,
    CHOICE_TO_RESET_SIGCHLD,
    CHOICE_TO_SIGNAL_ORPHANS,
    CHOICE_TO_HANG_UP_WITHOUT_SIGCONT,
    CHOICE_TO_KEEP_INPUT,
    CHOICES
};

struct turn {
    struct world *world;
    struct outcome *outcome;
    const char *refusal;
    int chosen[CHOICES];
    int offered[CHOICES];
    bool continues_a_group;
};

/* One of 0 to count - 1. */
int choose(struct turn *turn, enum choice choice, int count);
bool may(struct turn *turn, enum choice choice);
void cite(struct turn *turn, const char *rule, int subject, enum aspect aspect, enum weight weight);
/* The step is left without outcomes. */
void refuse(struct turn *turn, const char *reason);

/* Each ends the call of process p. */
void answer_with(struct turn *turn, int p, enum answer_kind kind, int value, const char *rule);
void succeed(struct turn *turn, int p, const char *rule);
void fail_with(struct turn *turn, int p, int error, const char *rule);

/* signals.c */
void generate(struct turn *turn, int p, int signal, const char *rule, enum weight weight);
void generate_for_group(struct turn *turn, int group, int signal, const char *rule,
                        enum weight weight);
void perhaps_generate(struct model_process *process, int signal);
void discard(struct model_process *process, unsigned signals);
void leave_open(struct model_process *process, unsigned signals);
bool holds_a_fatal_signal(const struct model_process *process);
unsigned deliverable_signals(const struct model_process *process);
void deliver(struct turn *turn, int p, int signal);
void rule_kill(struct turn *turn, const struct move *move);
void rule_sigaction(struct turn *turn, const struct move *move);
void rule_sigprocmask(struct turn *turn, const struct move *move);

/* lifetime.c */
void terminate(struct turn *turn, int p, struct news how);
void finish_terminating(struct turn *turn, int p);
unsigned groups_of_those_killed_while_stopped(const struct world *world);
void spare_despite_zombie(struct turn *turn, int group, int leaver);
void remember_waking(struct world *world, int group);
void end_lifetime(struct world *world, int p);
void rule_fork(struct turn *turn, const struct move *move);
void rule_exec(struct turn *turn, const struct move *move);
void rule_exit(struct turn *turn, const struct move *move);

/* groups.c */
void rule_setpgid(struct turn *turn, const struct move *move);
void rule_setsid(struct turn *turn, const struct move *move);
void rule_getpgid(struct turn *turn, const struct move *move);
void rule_getsid(struct turn *turn, const struct move *move);

/* wait.c */
bool wait_can_return(const struct world *world, int p);
void rule_wait(struct turn *turn, const struct move *move);

/* terminal.c */
void release_terminal(struct turn *turn, int terminal);
void judge_second_try(struct turn *turn, const struct move *call);
void abandon_terminal_call(struct turn *turn, int p);
void rule_acquire(struct turn *turn, const struct move *move);
void rule_read(struct turn *turn, const struct move *move);
void rule_write(struct turn *turn, const struct move *move);
void rule_tostop(struct turn *turn, const struct move *move);
void rule_tcsetpgrp(struct turn *turn, const struct move *move);
void rule_tcgetpgrp(struct turn *turn, const struct move *move);
void rule_tcgetsid(struct turn *turn, const struct move *move);
void rule_key(struct turn *turn, const struct move *move);
void rule_hangup(struct turn *turn, const struct move *move);

#endif
