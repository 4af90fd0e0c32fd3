/* XSH 2.4: a signal is generated, may stay pending, and is delivered. */
#include "rules.h"

#define IGNORED_BY_DEFAULT (ONLY(SIGNAL_CHLD) | ONLY(SIGNAL_CONT))
#define UNCATCHABLE (ONLY(SIGNAL_KILL) | ONLY(SIGNAL_STOP))

static bool has(unsigned set, int signal)
{
    return (set & ONLY(signal)) != 0;
}

static bool does_nothing(const struct model_process *process, int signal)
{
    return has(process->ignored | (IGNORED_BY_DEFAULT & ~process->handled), signal);
}

static enum aspect aspect_of(int signal)
{
    return signal == SIGNAL_CHLD ? ASPECT_SIGCHLD : ASPECT_FATE;
}

void discard(struct model_process *process, unsigned signals)
{
    process->pending &= ~signals;
    process->unsure &= ~signals;
}

/* Those of the signals that are pending may now be so or not. */
void leave_open(struct model_process *process, unsigned signals)
{
    process->unsure |= process->pending & signals;
    process->pending &= ~signals;
}

void perhaps_generate(struct model_process *process, int signal)
{
    if (!has(process->pending | process->caught, signal) &&
        has(process->blocked | process->handled, signal))
        process->unsure |= ONLY(signal);
}

/* Stopping and continuing. New status replaces any that the parent has not collected. */

static void stop(struct turn *turn, int p, int signal)
{
    struct model_process *process = &turn->world->process[p];

    process->life = LIFE_STOPPED;
    process->has_just_stopped = true;
    process->news = (struct news){NEWS_STOPPED, signal};
    if (process->parent == OUTSIDE)
        return;
    if (turn->world->process[process->parent].has_nocldstop)
        cite(turn, "sigchld.nocldstop-stop", process->parent, ASPECT_SIGCHLD, WEIGHT_GENERAL);
    else
        generate(turn, process->parent, SIGNAL_CHLD, "sigchld.on-stop", WEIGHT_EFFECT);
}

static void resume(struct turn *turn, int p)
{
    struct model_process *process = &turn->world->process[p];

    cite(turn,
         has(process->blocked, SIGNAL_CONT)   ? "signal.cont.when-blocked"
         : has(process->ignored, SIGNAL_CONT) ? "signal.cont.when-ignored"
         : has(process->handled, SIGNAL_CONT) ? "signal.cont.handler-runs"
                                              : "signal.cont.resumes",
         p, ASPECT_FATE, WEIGHT_EFFECT);
    process->life = LIFE_RUNNING;
    process->has_just_stopped = false;
    process->news = (struct news){NEWS_CONTINUED, SIGNAL_CONT};
    if (process->parent == OUTSIDE)
        return;
    struct model_process *parent = &turn->world->process[process->parent];

    if (parent->has_nocldstop)
        cite(turn, "sigchld.nocldstop-continue", process->parent, ASPECT_SIGCHLD, WEIGHT_GENERAL);
    else
        perhaps_generate(parent, SIGNAL_CHLD);
}

static const char *discarding_rule(const struct world *world, int p, int signal)
{
    if (has(world->process[p].ignored, signal))
        return "signal.stop.discards-cont/ignored";
    return is_orphaned(world, world->process[p].group) ? "signal.stop.discards-cont/orphaned"
                                                       : "signal.stop.discards-cont";
}

/* Only at delivery is it settled that an orphan discards the signal. */
static const char *deferring_rule(const struct world *world, int p)
{
    return is_orphaned(world, world->process[p].group) ? "signal.stop.blocked-deferred/orphaned"
                                                       : "signal.stop.blocked-deferred";
}

static bool holds_a_signal(const struct model_process *process)
{
    return (process->pending & ~process->blocked & ~STOP_SIGNALS) != 0;
}

bool holds_a_fatal_signal(const struct model_process *process)
{
    return (process->pending & ~process->blocked & ~process->handled & ~STOP_SIGNALS) != 0;
}

/* XSH 2.4.3: SIGKILL ends it. Any other signal waits, and does not set it going. */
static void cite_rule_for_the_stopped(struct turn *turn, int p, int signal)
{
    const struct model_process *process = &turn->world->process[p];

    if (signal == SIGNAL_KILL && holds_a_fatal_signal(process))
        cite(turn, RULE_OF_SIGKILL_FIRST, p, ASPECT_FATE, WEIGHT_CAUSE);
    else if (signal == SIGNAL_KILL)
        cite(turn, "signal.stop.sigkill", p, ASPECT_FATE, WEIGHT_EFFECT);
    else if (holds_a_signal(process))
        cite(turn, RULE_OF_HELD_SIGNALS "/second-signal", p, ASPECT_FATE, WEIGHT_EFFECT);
    else if (process->call_state == CALL_UNDER_WAY && !has(process->blocked | STOP_SIGNALS, signal))
        cite(turn, RULE_OF_HELD_SIGNALS "/in-a-call", p, ASPECT_FATE, WEIGHT_CAUSE);
    else if (signal != SIGNAL_CHLD)
        cite(turn, RULE_OF_HELD_SIGNALS, p, ASPECT_FATE, WEIGHT_EFFECT);
}

/* XSH 2.4.1. Stop signals and SIGCONT act on each other now, whatever the action and the mask. */
void generate(struct turn *turn, int p, int signal, const char *rule, enum weight weight)
{
    struct model_process *process = &turn->world->process[p];

    if (process->life != LIFE_RUNNING && process->life != LIFE_STOPPED)
        return;
    cite(turn, rule, p, aspect_of(signal), weight);
    if (has(STOP_SIGNALS, signal)) {
        if (has(process->pending, SIGNAL_CONT))
            cite(turn, discarding_rule(turn->world, p, signal), p, ASPECT_FATE, WEIGHT_EFFECT);
        discard(process, ONLY(SIGNAL_CONT));
        /* Only a stop that takes place replaces the status. */
        if (process->news.kind == NEWS_CONTINUED && signal != SIGNAL_STOP)
            cite(turn, RULE_OF_KEPT_RESUMPTION, p, ASPECT_FATE, WEIGHT_GENERAL);
    }
    if (signal == SIGNAL_CONT) {
        if ((process->pending & STOP_SIGNALS) != 0)
            cite(turn, "signal.cont.discards-stops", p, ASPECT_FATE, WEIGHT_EFFECT);
        discard(process, STOP_SIGNALS);
        if (process->life == LIFE_STOPPED)
            resume(turn, p);
    }
    if (does_nothing(process, signal)) {
        /* If it is blocked too, it may be dropped at once or left pending. */
        perhaps_generate(process, signal);
        return;
    }
    if (process->life == LIFE_STOPPED)
        cite_rule_for_the_stopped(turn, p, signal);
    else if (has(process->blocked & STOP_SIGNALS, signal))
        cite(turn, deferring_rule(turn->world, p), p, ASPECT_FATE, WEIGHT_EFFECT);
    process->pending |= ONLY(signal);
    process->unsure &= ~ONLY(signal);
}

void generate_for_group(struct turn *turn, int group, int signal, const char *rule,
                        enum weight weight)
{
    const struct world *world = turn->world;

    EACH_NAME(p) {
        if (!is_member(world, p, group))
            continue;
        const int parent = world->process[p].parent;

        /* The members get it one by one. */
        if (is_alive(world, p) && is_in_wait(world, parent) && is_member(world, parent, group))
            refuse(turn, "a waiting parent may get the signal before its child or after");
        generate(turn, p, signal, rule, weight);
    }
}

/* In any order. Nothing but SIGKILL reaches a stopped process. */
unsigned deliverable_signals(const struct model_process *process)
{
    if (process->life == LIFE_STOPPED)
        return process->pending & ONLY(SIGNAL_KILL);
    return process->life == LIFE_RUNNING ? process->pending & ~process->blocked : 0;
}

/* Another handler may restart such a call first, and then SIGTTOU interrupts it again. */
static bool is_interrupted_in_control(const struct model_process *process)
{
    return process->call_state == CALL_RETURNING && process->call.kind >= MOVE_TOSTOP &&
           process->answer.kind == ANSWER_ERROR && process->answer.value == EINTR;
}

static void run_handler(struct turn *turn, int p, int signal)
{
    struct model_process *process = &turn->world->process[p];

    if (process->call_state == CALL_UNDER_WAY && (signal == SIGNAL_TTIN || signal == SIGNAL_TTOU))
        refuse(turn, "the handler may run before the call or interrupt it");
    if (signal != SIGNAL_TTOU && is_interrupted_in_control(process))
        cite(turn, RULE_OF_RESTARTED_CONTROL, p, ASPECT_ANSWER, WEIGHT_GENERAL);
    if (has(STOP_SIGNALS, signal))
        cite(turn,
             is_orphaned(turn->world, process->group) ? "orphan.handlers-still-run"
                                                      : "signal.stop.catchable",
             p, ASPECT_FATE, WEIGHT_EFFECT);
    process->caught |= ONLY(signal);
    process->unsure &= ~ONLY(signal);
}

static const char *orphans_rule(const struct model_process *process, int signal)
{
    if (process->call_state != CALL_NONE && process->call.kind == MOVE_UNBLOCK)
        return signal == SIGNAL_TSTP   ? "orphan.tstp-discarded/pending-from-before"
               : signal == SIGNAL_TTIN ? "orphan.ttin-discarded/pending-from-before"
                                       : "orphan.ttou-discarded/pending-from-before";
    return signal == SIGNAL_TSTP   ? "orphan.tstp-discarded"
           : signal == SIGNAL_TTIN ? "orphan.ttin-discarded"
                                   : "orphan.ttou-discarded";
}

/* Only SIGSTOP stops a member of an orphaned group, since no shell is left to continue it. */
static void take_stop_action(struct turn *turn, int p, int signal)
{
    const bool orphaned = is_orphaned(turn->world, turn->world->process[p].group);

    if (signal == SIGNAL_STOP) {
        cite(turn, orphaned ? "orphan.sigstop-stops" : "signal.stop.sigstop", p, ASPECT_FATE,
             WEIGHT_EFFECT);
        stop(turn, p, signal);
    } else if (!orphaned) {
        cite(turn, "signal.stop.default-actions", p, ASPECT_FATE, WEIGHT_EFFECT);
        if ((turn->world->process[p].past & WOKEN_AS_ORPHAN) != 0)
            cite(turn, "orphan.tied-again/once-woken", p, ASPECT_FATE, WEIGHT_CAUSE);
        stop(turn, p, signal);
    } else {
        cite(turn, orphans_rule(&turn->world->process[p], signal), p, ASPECT_FATE,
             WEIGHT_EXCEPTION);
        if (is_in_wait(turn->world, p))
            refuse(turn, "nothing shows when a waiting process has discarded a signal");
    }
}

/* XSH 2.4.3 */
void deliver(struct turn *turn, int p, int signal)
{
    struct model_process *process = &turn->world->process[p];

    process->pending &= ~ONLY(signal);
    if (does_nothing(process, signal))
        return;
    if (has(process->handled, signal)) {
        run_handler(turn, p, signal);
    } else if (has(STOP_SIGNALS, signal)) {
        take_stop_action(turn, p, signal);
    } else if (signal == SIGNAL_QUIT) {
        refuse(turn, "SIGQUIT may write a core file");
    } else {
        cite(turn, "signal.default-terminates", p, ASPECT_FATE, WEIGHT_EFFECT);
        abandon_terminal_call(turn, p);
        terminate(turn, p, (struct news){NEWS_KILLED, signal});
    }
}

static void kill_process(struct turn *turn, const struct move *move)
{
    if (!exists(turn->world, move->target)) {
        fail_with(turn, move->actor, ESRCH, "kill.esrch-pid");
    } else if (!is_alive(turn->world, move->target)) {
        succeed(turn, move->actor, "kill.zombie");
    } else if (move->signal == SIGNAL_NULL) {
        succeed(turn, move->actor, "kill.null-signal");
    } else {
        succeed(turn, move->actor, "kill.one-process");
        generate(turn, move->target, move->signal, "kill.one-process", WEIGHT_GENERAL);
    }
}

static void kill_group(struct turn *turn, const struct move *move, int group)
{
    const struct world *world = turn->world;
    const char *rule = move->whom == WHOM_OWN    ? "kill.own-group"
                       : !is_alive(world, group) ? "pgrp.outlives-leader"
                                                 : "kill.named-group";

    if (member_count(world, group) == 0) {
        fail_with(turn, move->actor, ESRCH, "kill.esrch-group");
    } else if (!has_member_that_is(world, group, LIFE_RUNNING) &&
               !has_member_that_is(world, group, LIFE_STOPPED)) {
        succeed(turn, move->actor, "pgrp.zombie-keeps-alive");
    } else if (move->signal == SIGNAL_NULL) {
        succeed(turn, move->actor, "kill.null-signal");
    } else {
        succeed(turn, move->actor, rule);
        turn->continues_a_group = move->signal == SIGNAL_CONT && member_count(world, group) > 1;
        generate_for_group(turn, group, move->signal, rule, WEIGHT_GENERAL);
    }
}

void rule_kill(struct turn *turn, const struct move *move)
{
    const struct world *world = turn->world;

    if (move->whom == WHOM_ANY)
        refuse(turn, "a pid of -1 reaches processes outside the tree");
    else if (move->signal == SIGNAL_CHLD)
        refuse(turn, "a wait may or may not clear a SIGCHLD that no child caused");
    else if (move->whom == WHOM_OWN)
        kill_group(turn, move, world->process[move->actor].group);
    else if (move->signal != SIGNAL_NULL && !exists(world, move->target) &&
             (move->whom == WHOM_PROCESS || member_count(world, move->target) == 0))
        refuse(turn, "the id is free, and may be a stranger's by now");
    else if (move->whom == WHOM_GROUP)
        kill_group(turn, move, move->target);
    else
        kill_process(turn, move);
}

static bool has_zombie_child(const struct world *world, int p)
{
    EACH_NAME(child) {
        if (is_child(world, child, p) && !is_alive(world, child))
            return true;
    }
    return false;
}

/* An action that ignores a signal discards it if it is pending. */
void rule_sigaction(struct turn *turn, const struct move *move)
{
    struct model_process *process = &turn->world->process[move->actor];
    const unsigned signal = ONLY(move->signal);
    const bool is_sigchld = move->signal == SIGNAL_CHLD;

    if (move->signal == SIGNAL_NULL || (move->option == ACTION_CATCH_NOCLDSTOP && !is_sigchld) ||
        (has(UNCATCHABLE, move->signal) && move->option == ACTION_DEFAULT)) {
        refuse(turn, "the standard gives this action no meaning for this signal");
        return;
    }
    if (has(UNCATCHABLE, move->signal)) {
        fail_with(turn, move->actor, EINVAL, "signal.stop.uncatchable");
        return;
    }
    process->ignored &= ~signal;
    process->handled &= ~signal;
    if (move->option == ACTION_IGNORE)
        process->ignored |= signal;
    else if (move->option != ACTION_DEFAULT)
        process->handled |= signal;
    if (is_sigchld)
        process->has_nocldstop = move->option == ACTION_CATCH_NOCLDSTOP;

    if (move->signal == SIGNAL_CONT && move->option == ACTION_DEFAULT)
        leave_open(process, signal);
    else if (does_nothing(process, move->signal))
        discard(process, signal);

    if (is_sigchld && has_zombie_child(turn->world, move->actor)) {
        if (move->option == ACTION_IGNORE)
            refuse(turn, "ignoring SIGCHLD may or may not remove the zombies that there are");
        else if (move->option != ACTION_DEFAULT)
            perhaps_generate(process, SIGNAL_CHLD);
    }
    succeed(turn, move->actor,
            is_sigchld && move->option == ACTION_DEFAULT ? "sigchld.default-drops-pending"
            : move->option == ACTION_IGNORE              ? "signal.stop.ignore-drops-pending"
                                                         : "signal.stop.catchable");
    if (is_sigchld && move->option == ACTION_IGNORE)
        cite(turn, "sigchld.ignored-no-zombie", move->actor, ASPECT_SIGCHLD, WEIGHT_GENERAL);
}

/* What it unblocks is delivered before the call returns. */
void rule_sigprocmask(struct turn *turn, const struct move *move)
{
    struct model_process *process = &turn->world->process[move->actor];

    if (move->signal == SIGNAL_NULL)
        refuse(turn, "0 is not a signal");
    else if (move->kind == MOVE_BLOCK)
        process->blocked |= ONLY(move->signal) & ~UNCATCHABLE;
    else
        process->blocked &= ~ONLY(move->signal);
    succeed(turn, move->actor,
            has(UNCATCHABLE, move->signal) ? "signal.stop.unblockable"
            : move->signal == SIGNAL_CONT  ? "signal.cont.blocked-stays-pending"
                                           : "signal.stop.blocked-deferred");
}
