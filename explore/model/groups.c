/* XSH setpgid, setsid, getpgid and getsid. */
#include "rules.h"

/* XSH 2.3: where several errors apply, the system reports any one. */
struct errors {
    int count;
    int number[5];
    const char *rule[5];
};

static void error_if(struct errors *errors, bool applies, int number, const char *rule)
{
    if (!applies)
        return;
    errors->number[errors->count] = number;
    errors->rule[errors->count++] = rule;
}

static int target_of(const struct move *move)
{
    return move->whom == WHOM_OWN ? move->actor : move->target;
}

static void refuse_what_is_unspecified(struct turn *turn, int group)
{
    for (int t = 0; t < TERMINALS; t++) {
        if (turn->world->terminal[t].foreground == group && member_count(turn->world, group) == 0)
            refuse(turn, "a group that was in the foreground and is made anew may or may not be");
    }
}

/* A system may find the old group orphaned while the process that leaves is still in it. */
static void perhaps_signal_leaver(struct turn *turn, int p, int old_group)
{
    struct model_process *process = &turn->world->process[p];
    const bool is_stopped = process->life == LIFE_STOPPED;

    if (!is_alive(turn->world, p) ||
        (member_count(turn->world, old_group) > 0 && !is_orphaned(turn->world, old_group)) ||
        (!is_stopped && !has_member_that_is(turn->world, old_group, LIFE_STOPPED)))
        return;
    if (is_stopped || (process->pending & STOP_SIGNALS) != 0 ||
        ((process->ignored | process->handled | process->blocked) & ONLY(SIGNAL_HUP)) == 0)
        refuse(turn,
               "a process that orphans its group by leaving may or may not be signalled with it");
    perhaps_generate(process, SIGNAL_HUP);
    perhaps_generate(process, SIGNAL_CONT);
}

/* A move out of a group that is orphaned already, or within it, orphans nothing. */
static void spare_old_orphans(struct turn *turn, int group)
{
    EACH_NAME(p) {
        if (is_member(turn->world, p, group) && is_alive(turn->world, p))
            cite(turn, "setpgid.self-new-group/from-an-orphaned-group", p, ASPECT_FATE,
                 WEIGHT_CAUSE);
    }
}

static bool any_session_is_hung_up(const struct world *world)
{
    for (int t = 0; t < TERMINALS; t++) {
        if (world->terminal[t].is_hung_up && world->terminal[t].session != NOBODY)
            return true;
    }
    return false;
}

/*
 * Nothing says whether that includes the running members, or a process that has just joined. And if
 * it ends a controlling process that has been hung up, a second choice of the system's follows.
 */
static void signal_by_extension(struct turn *turn, int group, int mover)
{
    if (has_member_that_is(turn->world, group, LIFE_RUNNING) ||
        is_member(turn->world, mover, group) || any_session_is_hung_up(turn->world))
        turn->outcome->is_open_ended = true;
    remember_waking(turn->world, group);
    generate_for_group(turn, group, SIGNAL_HUP, "orphan.by-setpgid-or-setsid", WEIGHT_CAUSE);
    generate_for_group(turn, group, SIGNAL_CONT, "orphan.by-setpgid-or-setsid", WEIGHT_CAUSE);
}

/* A group that this orphans may be treated as one that an exit has orphaned. */
static void regroup(struct turn *turn, int p, int group, int session)
{
    struct world *world = turn->world;
    struct model_process *process = &world->process[p];
    const unsigned orphaned_before = orphaned_groups(world);
    const int old_group = process->group;

    refuse_what_is_unspecified(turn, group);
    if ((orphaned_before & ONLY(old_group)) != 0 &&
        has_member_that_is(world, old_group, LIFE_STOPPED))
        spare_old_orphans(turn, old_group);
    if (process->group != group)
        process->past |= CHANGED_GROUP;
    process->group = group;
    process->session = session;
    if (is_in_wait(world, p) ||
        (is_in_wait(world, process->parent) && wait_can_return(world, process->parent)))
        refuse(turn, "a wait that has begun may or may not notice a change of group");
    if (group != old_group && (orphaned_before & ONLY(old_group)) == 0)
        perhaps_signal_leaver(turn, p, old_group);

    const unsigned newly_orphaned = orphaned_groups(world) & ~orphaned_before;

    EACH_NAME(orphan) {
        if ((newly_orphaned & ONLY(orphan)) == 0)
            continue;
        if ((groups_of_those_killed_while_stopped(world) & ONLY(orphan)) != 0)
            spare_despite_zombie(turn, orphan, orphan == old_group ? p : NOBODY);
        if (has_member_that_is(world, orphan, LIFE_STOPPED) && may(turn, CHOICE_TO_SIGNAL_ORPHANS))
            signal_by_extension(turn, orphan, p);
    }
}

static const char *stranger_rule(const struct world *world, int caller, int p, int group)
{
    if (!exists(world, p))
        return group == p ? "setpgid.esrch-no-process/as-a-new-group" : "setpgid.esrch-no-process";
    for (int elder = p; elder != OUTSIDE; elder = world->process[elder].parent) {
        if (elder == caller)
            return "setpgid.esrch-not-child/grandchild";
    }
    return "setpgid.esrch-not-child";
}

static struct errors setpgid_errors(const struct world *world, int caller, int p, int group)
{
    const struct model_process *target = &world->process[p];
    const int session = world->process[caller].session;
    const bool is_own_child = is_child(world, p, caller);
    struct errors errors = {0};

    error_if(&errors, p != caller && !is_own_child, ESRCH, stranger_rule(world, caller, p, group));
    error_if(&errors, is_own_child && target->has_execed, EACCES, "setpgid.eacces-after-exec");
    error_if(&errors, is_own_child && target->session != session, EPERM,
             "setpgid.eperm-child-other-session");
    error_if(&errors, exists(world, p) && target->session == p, EPERM,
             group == p ? "setpgid.eperm-session-leader/same-group"
                        : "setpgid.eperm-session-leader");
    error_if(&errors, group != p && session_of_group(world, group) != session, EPERM,
             member_count(world, group) == 0 ? "setpgid.eperm-no-such-group"
                                             : "setpgid.eperm-group-other-session");
    return errors;
}

static const char *setpgid_rule(const struct world *world, const struct move *move, int group)
{
    const int p = target_of(move);

    if (world->process[p].group == group)
        return "setpgid.repeat";
    if (group == p)
        return move->group == p   ? "setpgid.explicit-own-pid"
               : p == move->actor ? "setpgid.self-new-group"
                                  : "setpgid.child-zero-pgid";
    if (!has_member_that_is(world, group, LIFE_RUNNING) &&
        !has_member_that_is(world, group, LIFE_STOPPED))
        return "pgrp.zombie-keeps-alive";
    if (world->process[p].group == p)
        return "setpgid.leader-leaves";
    return p == move->actor ? "setpgid.self-join" : "setpgid.child-join";
}

/* A process moves itself, or a child that has not executed, within the caller's session. */
void rule_setpgid(struct turn *turn, const struct move *move)
{
    const struct world *world = turn->world;
    const int p = target_of(move);
    const int group = move->group == NOBODY ? p : move->group;
    const struct errors errors = setpgid_errors(world, move->actor, p, group);

    if (is_child(world, p, move->actor) && !is_alive(world, p))
        cite(turn, "setpgid.explicit-own-pid/zombie", move->actor, ASPECT_ANSWER, WEIGHT_EXCEPTION);
    if (errors.count > 0) {
        const int which = choose(turn, CHOICE_OF_ERROR, errors.count);

        fail_with(turn, move->actor, errors.number[which], errors.rule[which]);
        return;
    }
    const char *rule = setpgid_rule(world, move, group);

    succeed(turn, move->actor, rule);
    cite(turn, rule, p, ASPECT_IDS, WEIGHT_EFFECT);
    regroup(turn, p, group, world->process[p].session);
}

static bool has_children(const struct world *world, int p)
{
    EACH_NAME(child) {
        if (is_child(world, child, p))
            return true;
    }
    return false;
}

/* The caller's id must be free to name a group. The new session has no terminal. */
void rule_setsid(struct turn *turn, const struct move *move)
{
    const int p = move->actor;
    const struct model_process *process = &turn->world->process[p];

    if (process->session == p) {
        fail_with(turn, p, EPERM, "setsid.eperm-twice");
    } else if (process->group == p) {
        fail_with(turn, p, EPERM, "setsid.eperm-group-leader");
    } else if (member_count(turn->world, p) > 0) {
        fail_with(turn, p, EPERM, "setsid.eperm-pid-in-use-as-pgid");
    } else {
        answer_with(turn, p, ANSWER_ID, p,
                    has_children(turn->world, p) ? "setsid.alone" : "setsid.return");
        cite(turn, "setsid.new-session", p, ASPECT_IDS, WEIGHT_EFFECT);
        regroup(turn, p, p, p);
    }
}

void rule_getpgid(struct turn *turn, const struct move *move)
{
    const struct world *world = turn->world;
    const int p = target_of(move);
    const bool is_foreign = world->process[p].session != world->process[move->actor].session;

    if (!exists(world, p))
        fail_with(turn, move->actor, ESRCH, "getpgid.esrch");
    else if (is_foreign && may(turn, CHOICE_OF_ERROR))
        fail_with(turn, move->actor, EPERM, "getpgid.other-session");
    else
        answer_with(turn, move->actor, ANSWER_ID, world->process[p].group,
                    !is_alive(world, p)      ? "getpgid.other/zombie"
                    : move->whom == WHOM_OWN ? "getpgid.zero"
                                             : "getpgid.other");
}

void rule_getsid(struct turn *turn, const struct move *move)
{
    const struct world *world = turn->world;
    const int p = target_of(move);
    const int session = world->process[p].session;

    if (!exists(world, p))
        fail_with(turn, move->actor, ESRCH, "getsid.esrch");
    else if (session != world->process[move->actor].session && may(turn, CHOICE_OF_ERROR))
        fail_with(turn, move->actor, EPERM, "getsid.other-session");
    else
        answer_with(turn, move->actor, ANSWER_ID, session,
                    !is_alive(world, p)         ? "getsid.other/zombie"
                    : !is_alive(world, session) ? "session.outlives-leader"
                    : move->whom == WHOM_OWN    ? "getsid.zero"
                                                : "getsid.other");
}
