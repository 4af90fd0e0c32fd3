/* XSH fork, exec and _Exit: how a process begins and ends. */
#include "rules.h"

/* The child has its parent's group, session, actions and mask, and nothing pending. */
void rule_fork(struct turn *turn, const struct move *move)
{
    const struct model_process *parent = &turn->world->process[move->actor];

    if (process_count(turn->world) == PROCESS_LIMIT) {
        refuse(turn, "there would be more than ten processes");
        return;
    }
    turn->world->process[move->target] = (struct model_process){
        .life = LIFE_RUNNING,
        .parent = move->actor,
        .group = parent->group,
        .session = parent->session,
        .ignored = parent->ignored,
        .handled = parent->handled,
        .blocked = parent->blocked,
        .has_nocldstop = parent->has_nocldstop,
    };
    answer_with(turn, move->actor, ANSWER_ID, move->target, "fork.return-values");
    cite(turn, "fork.pgid-inherited", move->target, ASPECT_IDS, WEIGHT_EFFECT);
    if (parent->pending != 0) {
        cite(turn, "fork.pending-empty", move->target, ASPECT_FATE, WEIGHT_EFFECT);
        cite(turn, "fork.pending-empty", move->target, ASPECT_SIGCHLD, WEIGHT_EFFECT);
    }
}

/* Handlers go with the old image. Everything else here stays. */
void rule_exec(struct turn *turn, const struct move *move)
{
    struct model_process *process = &turn->world->process[move->actor];

    answer_with(turn, move->actor, ANSWER_ID, move->actor, "exec.pid-kept");
    cite(turn, "exec.pgid-kept", move->actor, ASPECT_IDS, WEIGHT_EFFECT);
    if (process->pending != 0)
        cite(turn, "exec.sig.pending-kept", move->actor, ASPECT_FATE, WEIGHT_EFFECT);
    /* Their action may now be to do nothing, and setting such an action discards a signal. */
    leave_open(process, ONLY(SIGNAL_CHLD) | ONLY(SIGNAL_CONT) | process->ignored);
    process->handled = 0;
    process->has_nocldstop = false;
    process->has_execed = true;
    if ((process->ignored & ONLY(SIGNAL_CHLD)) != 0 && may(turn, CHOICE_TO_RESET_SIGCHLD))
        process->ignored &= ~ONLY(SIGNAL_CHLD);
}

/* Each process has an exit value of its own, so that one status cannot pass for another. */
void rule_exit(struct turn *turn, const struct move *move)
{
    cite(turn, "exit.zombie-until-waited", move->actor, ASPECT_FATE, WEIGHT_EFFECT);
    terminate(turn, move->actor, (struct news){NEWS_EXITED, move->actor + 1});
}

void end_lifetime(struct world *world, int p)
{
    world->process[p] = (struct model_process){.life = LIFE_GONE};
}

static unsigned past_at_the_end(const struct model_process *process)
{
    unsigned past = process->past & CHANGED_GROUP;

    if (process->news.kind != NEWS_NONE)
        past |= ENDED_WITH_NEWS;
    if (process->life == LIFE_STOPPED)
        past |= KILLED_WHILE_STOPPED;
    if (process->life == LIFE_STOPPED && holds_a_fatal_signal(process))
        past |= KILLED_HOLDING_A_FATAL_SIGNAL;
    return past;
}

/* A controlling process gives up its terminal first, and others may act before it goes on. */
void terminate(struct turn *turn, int p, struct news how)
{
    struct model_process *process = &turn->world->process[p];
    const int terminal = controlling_terminal(turn->world, p);

    *process = (struct model_process){
        .life = LIFE_EXITING,
        .parent = process->parent,
        .group = process->group,
        .session = process->session,
        .news = how,
        .has_execed = process->has_execed,
        .past = past_at_the_end(process),
    };
    if (process->session == p && terminal != NOBODY)
        release_terminal(turn, terminal);
    else
        finish_terminating(turn, p);
}

static void spare_group(struct turn *turn, int group, const char *rule)
{
    EACH_NAME(p) {
        if (is_member(turn->world, p, group) && is_alive(turn->world, p))
            cite(turn, rule, p, ASPECT_FATE, WEIGHT_GENERAL);
    }
}

unsigned groups_of_those_killed_while_stopped(const struct world *world)
{
    unsigned groups = 0;

    EACH_NAME(p) {
        if ((world->process[p].past & KILLED_WHILE_STOPPED) != 0)
            groups |= ONLY(world->process[p].group);
    }
    return groups;
}

/* A zombie is not stopped, however it died. `leaver` has just left the group, or is NOBODY. */
void spare_despite_zombie(struct turn *turn, int group, int leaver)
{
    const struct world *world = turn->world;

    if (has_member_that_is(world, group, LIFE_STOPPED))
        return;
    EACH_NAME(p) {
        if (is_alive(world, p) && (p == leaver || is_member(world, p, group)))
            cite(turn, "orphan.none-stopped-no-signal/zombie-was-stopped", p, ASPECT_FATE,
                 WEIGHT_CAUSE);
    }
}

void remember_waking(struct world *world, int group)
{
    EACH_NAME(p) {
        if (is_member(world, p, group) && world->process[p].life == LIFE_STOPPED)
            world->process[p].past |= WOKEN_AS_ORPHAN;
    }
}

/* Nobody is left who would continue the stopped members, so the system does. */
static void wake_orphaned_group(struct turn *turn, int group, const char *rule_if_stopped)
{
    remember_waking(turn->world, group);
    EACH_NAME(p) {
        if (!is_member(turn->world, p, group))
            continue;
        const char *rule = turn->world->process[p].life == LIFE_STOPPED
                               ? rule_if_stopped
                               : "orphan.all-members-signalled";

        generate(turn, p, SIGNAL_HUP, rule, WEIGHT_CAUSE);
        generate(turn, p, SIGNAL_CONT, rule, WEIGHT_CAUSE);
    }
}

/*
 * By the letter of XBD 3.247, a group whose last tie is a zombie's is orphaned only now. A system
 * may see that otherwise, whatever it chooses for other groups.
 */
static void wake_despite_doubt(struct turn *turn, int group)
{
    turn->outcome->is_open_ended = true;
    wake_orphaned_group(turn, group, "orphan.stopped-gets-hup-cont");
}

struct ties {
    unsigned concerned; /* the groups of the process and of its children */
    unsigned orphaned;
    unsigned by_zombie; /* groups in which a zombie child would count as a tie, if it were alive */
    unsigned killed_while_stopped;
};

static struct ties ties_of(const struct world *world, int p)
{
    struct ties ties = {ONLY(world->process[p].group), orphaned_groups(world), 0,
                        groups_of_those_killed_while_stopped(world)};

    EACH_NAME(child) {
        if (!is_child(world, child, p))
            continue;
        ties.concerned |= ONLY(world->process[child].group);
        if (!is_alive(world, child) && ties_group_to_session(world, child))
            ties.by_zombie |= ONLY(world->process[child].group);
    }
    return ties;
}

static void judge_group(struct turn *turn, int group, const struct ties *before, bool was_own)
{
    const bool orphaned = is_orphaned(turn->world, group);

    if (orphaned && (before->killed_while_stopped & ~before->orphaned & ONLY(group)) != 0)
        spare_despite_zombie(turn, group, NOBODY);
    if (!orphaned)
        spare_group(turn, group, "orphan.still-anchored");
    else if (!has_member_that_is(turn->world, group, LIFE_STOPPED))
        spare_group(turn, group, "orphan.none-stopped-no-signal");
    else if ((before->orphaned & ONLY(group)) == 0)
        wake_orphaned_group(turn, group,
                            was_own ? "orphan.by-member-exit" : "orphan.stopped-gets-hup-cont");
    else if ((before->by_zombie & ONLY(group)) != 0 && may(turn, CHOICE_TO_SIGNAL_ORPHANS))
        wake_despite_doubt(turn, group);
    else
        spare_group(turn, group,
                    session_of_group(turn->world, group) == group
                        ? "orphan.already-orphaned/leader-group"
                        : "orphan.already-orphaned");
}

/* The process that adopts them collects the dead at once. */
static void give_children_away(struct turn *turn, int p)
{
    EACH_NAME(child) {
        if (!is_child(turn->world, child, p))
            continue;
        turn->world->process[child].parent = OUTSIDE;
        if (is_alive(turn->world, child)) {
            cite(turn, "exit.reparent", child, ASPECT_IDS, WEIGHT_EFFECT);
        } else {
            cite(turn, "exit.reparent-zombies", child, ASPECT_FATE, WEIGHT_EFFECT);
            end_lifetime(turn->world, child);
        }
    }
}

static void tell_parent(struct turn *turn, int p)
{
    const int parent = turn->world->process[p].parent;

    if (parent == OUTSIDE) {
        end_lifetime(turn->world, p);
        return;
    }
    if ((turn->world->process[parent].ignored & ONLY(SIGNAL_CHLD)) != 0) {
        cite(turn, "sigchld.ignored-no-zombie", p, ASPECT_FATE, WEIGHT_CAUSE);
        end_lifetime(turn->world, p);
        if (is_in_wait(turn->world, parent) && wait_can_return(turn->world, parent))
            cite(turn, "sigchld.ignored-wait-echild", parent, ASPECT_ANSWER, WEIGHT_CAUSE);
    }
    generate(turn, parent, SIGNAL_CHLD, "sigchld.on-exit", WEIGHT_EFFECT);
}

/* XSH _Exit, Consequences of Process Termination */
void finish_terminating(struct turn *turn, int p)
{
    const struct ties before = ties_of(turn->world, p);
    const int own_group = turn->world->process[p].group;

    turn->world->process[p].life = LIFE_ZOMBIE;
    give_children_away(turn, p);
    EACH_NAME(group) {
        if ((before.concerned & ONLY(group)) != 0)
            judge_group(turn, group, &before, group == own_group);
    }
    tell_parent(turn, p);
}
