/*
 * XBD 11.1: the controlling terminal. A read or write is of one byte, and input is always waiting.
 */
#include "rules.h"

#define RULE_OF_ORPHANED_CALL "signal.cont.call-continues/orphaned-meanwhile"

static bool is_terminal_call(const struct move *call)
{
    return call->kind >= MOVE_READ && call->kind <= MOVE_TCSETPGRP;
}

/* XBD 11.1.3. How a leader asks is the system's affair, and so is any failure. */
void rule_acquire(struct turn *turn, const struct move *move)
{
    const struct world *world = turn->world;
    struct model_terminal *terminal = &turn->world->terminal[move->terminal];
    const int leader = move->actor;

    if (world->process[leader].session != leader || controlling_terminal(world, leader) != NOBODY ||
        terminal->session != NOBODY || terminal->is_hung_up)
        refuse(turn, "only a session leader without a terminal acquires one, and only a free one");
    EACH_NAME(p) {
        const struct model_process *other = &world->process[p];

        if (p != leader && is_alive(world, p) && other->session == leader)
            refuse(turn, "those who are in the session already may or may not gain the terminal");
        if (other->call_state == CALL_UNDER_WAY && is_terminal_call(&other->call) &&
            other->call.terminal == move->terminal)
            refuse(turn, "a call of the earlier session is still under way");
    }
    terminal->session = terminal->foreground = leader;
    terminal->has_tostop = false;
    succeed(turn, leader,
            terminal->was_released ? "exit.ctty.released" : "tty.ctty.initial-foreground");
}

/* XSH _Exit: the controlling process has terminated. */
void release_terminal(struct turn *turn, int t)
{
    struct model_terminal *terminal = &turn->world->terminal[t];
    const char *rule =
        terminal->is_hung_up ? "tty.hangup.sighup-controlling" : "exit.ctty.sighup-foreground";

    generate_for_group(turn, terminal->foreground, SIGNAL_HUP, rule, WEIGHT_CAUSE);
    if (terminal->is_hung_up && !may(turn, CHOICE_TO_HANG_UP_WITHOUT_SIGCONT))
        generate_for_group(turn, terminal->foreground, SIGNAL_CONT, rule, WEIGHT_CAUSE);
    EACH_NAME(p) {
        if (is_alive(turn->world, p) && is_in_background(turn->world, p, t))
            cite(turn, "exit.ctty.background-spared", p, ASPECT_FATE, WEIGHT_GENERAL);
    }
    terminal->session = terminal->foreground = NOBODY;
    terminal->was_released = true;
}

/* A system may tell the foreground group at once, and not only when the controlling process ends.
 */
static void perhaps_hang_up_foreground(struct turn *turn, const struct model_terminal *terminal)
{
    const struct model_process *leader = &turn->world->process[terminal->session];
    const bool leader_lives_on =
        leader->life == LIFE_STOPPED ||
        ((leader->ignored | leader->handled | leader->blocked) & ONLY(SIGNAL_HUP)) != 0;

    EACH_NAME(p) {
        struct model_process *process = &turn->world->process[p];

        if (p == terminal->session || !is_alive(turn->world, p) ||
            process->group != terminal->foreground)
            continue;
        perhaps_generate(process, SIGNAL_HUP);
        if (leader_lives_on &&
            ((process->ignored | process->handled | process->blocked) & ONLY(SIGNAL_HUP)) == 0)
            refuse(turn, "the hangup may or may not end the foreground group");
    }
}

/* XBD 11.1.10. The controlling process is told. Systems also continue it, so that it hears. */
void rule_hangup(struct turn *turn, const struct move *move)
{
    static const char rule[] = "tty.hangup.sighup-controlling";
    struct model_terminal *terminal = &turn->world->terminal[move->terminal];

    if (terminal->is_hung_up || terminal->session == NOBODY) {
        refuse(turn, "the terminal is hung up, or controls no session");
        return;
    }
    terminal->is_hung_up = true;
    perhaps_hang_up_foreground(turn, terminal);
    generate(turn, terminal->session, SIGNAL_HUP, rule, WEIGHT_CAUSE);
    if (!may(turn, CHOICE_TO_HANG_UP_WITHOUT_SIGCONT))
        generate(turn, terminal->session, SIGNAL_CONT, rule, WEIGHT_CAUSE);
}

/* XBD 11.1.9 */
void rule_key(struct turn *turn, const struct move *move)
{
    const struct model_terminal *terminal = &turn->world->terminal[move->terminal];

    if (terminal->is_hung_up || terminal->session == NOBODY) {
        refuse(turn, "the terminal is hung up, or controls no session");
        return;
    }
    const char *rule = move->signal == SIGNAL_INT    ? "tty.isig.intr"
                       : move->signal == SIGNAL_QUIT ? "tty.isig.quit"
                                                     : "tty.isig.susp";

    cite(turn, rule, terminal->session, ASPECT_ANSWER, WEIGHT_GENERAL);
    generate_for_group(turn, terminal->foreground, move->signal, rule, WEIGHT_CAUSE);
    EACH_NAME(p) {
        if (is_alive(turn->world, p) && is_in_background(turn->world, p, move->terminal))
            cite(turn, "tty.isig.background-spared", p, ASPECT_FATE, WEIGHT_GENERAL);
    }
}

/* XBD 11.1.4, Terminal Access Control */

enum access {
    ACCESS_OTHER_TERMINAL,
    ACCESS_FOREGROUND,
    ACCESS_IGNORING,
    ACCESS_BLOCKING,
    ACCESS_ORPHANED,
    ACCESS_SIGNALLED,
    ACCESSES
};

struct access_rules {
    int signal;
    const char *rule[ACCESSES];
    const char *rule_for_group;
    const char *rule_if_caught;
    const char *rule_if_stopped_again;
    const char *rule_if_resumed;
};

static const struct access_rules reading = {
    SIGNAL_TTIN,
    {"tty.read.not-ctty", "tty.read.foreground", "tty.read.ignored-eio", "tty.read.blocked-eio",
     "tty.read.orphaned-eio", "tty.read.background-sigttin"},
    "tty.read.whole-group",
    "tty.read.caught-eintr",
    "tty.read.stops-again",
    "tty.read.resumes-in-foreground"};

static const struct access_rules writing = {
    SIGNAL_TTOU,
    {"tty.write.not-ctty", "tty.write.foreground", "tty.write.ignored-allowed",
     "tty.write.blocked-allowed", "tty.write.orphaned-eio", "tty.write.tostop-sigttou"},
    "tty.write.whole-group",
    "tty.write.tostop-sigttou",
    "tty.write.tostop-sigttou/stops-again",
    "tty.write.resumes-in-foreground"};

static const struct access_rules setting_modes = {
    SIGNAL_TTOU,
    {"tty.control.not-ctty", "tty.control.foreground", "tcsetattr.background-ignored",
     "tcsetattr.background-blocked", "tcsetattr.orphaned-eio", "tcsetattr.background-sigttou"},
    "tcsetattr.background-sigttou",
    "tcsetattr.eintr",
    "tcsetattr.background-sigttou/stops-again",
    "tcsetattr.background-sigttou/resumes"};

static const struct access_rules setting_foreground = {
    SIGNAL_TTOU,
    {"tcsetpgrp.enotty-other-file", "tcsetpgrp.sets", "tcsetpgrp.background-ignored",
     "tcsetpgrp.background-blocked", "tcsetpgrp.orphaned-eio", "tcsetpgrp.background-sigttou"},
    "tcsetpgrp.background-sigttou",
    "tcsetpgrp.eintr",
    "tcsetpgrp.background-sigttou/stops-again",
    "tcsetpgrp.background-sigttou/resumes"};

static const struct access_rules *access_rules_of(const struct move *call)
{
    return call->kind == MOVE_READ     ? &reading
           : call->kind == MOVE_WRITE  ? &writing
           : call->kind == MOVE_TOSTOP ? &setting_modes
                                       : &setting_foreground;
}

/* The first that applies. */
static enum access access_of(const struct world *world, const struct move *call, int signal)
{
    const struct model_process *process = &world->process[call->actor];

    if (controlling_terminal(world, call->actor) != call->terminal)
        return ACCESS_OTHER_TERMINAL;
    if (!is_in_background(world, call->actor, call->terminal))
        return ACCESS_FOREGROUND;
    if ((process->ignored & ONLY(signal)) != 0)
        return ACCESS_IGNORING;
    if ((process->blocked & ONLY(signal)) != 0)
        return ACCESS_BLOCKING;
    return is_orphaned(world, process->group) ? ACCESS_ORPHANED : ACCESS_SIGNALLED;
}

/* A handler ends the call. A stop leaves it under way, to be tried again from the start. */
static void signal_callers_group(struct turn *turn, int p, const struct access_rules *rules)
{
    const struct model_process *process = &turn->world->process[p];
    const bool is_caught = (process->handled & ONLY(rules->signal)) != 0;
    const char *rule = is_caught ? rules->rule_if_caught : rules->rule[ACCESS_SIGNALLED];

    if (turn->continues_a_group)
        refuse(turn, "the new stop signal races with a SIGCONT that is still being sent");
    cite(turn, rule, p, ASPECT_FATE, WEIGHT_CAUSE);
    generate_for_group(turn, process->group, rules->signal, rules->rule_for_group, WEIGHT_CAUSE);
    if (is_caught)
        fail_with(turn, p, EINTR, rule);
}

/* Yields the rule that lets the call go ahead, or null. */
static const char *control_access(struct turn *turn, const struct move *call,
                                  const struct access_rules *rules)
{
    const enum access kind = access_of(turn->world, call, rules->signal);
    const bool dodges_signal = kind == ACCESS_IGNORING || kind == ACCESS_BLOCKING;

    if (kind == ACCESS_SIGNALLED)
        signal_callers_group(turn, call->actor, rules);
    else if (kind == ACCESS_ORPHANED || (dodges_signal && call->kind == MOVE_READ))
        fail_with(turn, call->actor, EIO, rules->rule[kind]);
    else
        return rules->rule[kind];
    return NULL;
}

/* XRAT A.11.1.4: a call that was stopped meets the terminal and its own group as they are now. */
void judge_second_try(struct turn *turn, const struct move *call)
{
    const int p = call->actor;
    const struct model_process *process = &turn->world->process[p];
    const struct access_rules *rules = access_rules_of(call);
    const char *rule = rules->rule_if_resumed;

    if (call->kind == MOVE_WRITE && !turn->world->terminal[call->terminal].has_tostop &&
        is_in_background(turn->world, p, call->terminal))
        refuse(turn, "a write that has begun may or may not notice that TOSTOP is clear");
    if (process->call_state == CALL_UNDER_WAY) {
        cite(turn, rules->rule_if_stopped_again, p, ASPECT_FATE, WEIGHT_EXCEPTION);
        return;
    }
    if (process->answer.kind == ANSWER_ANYTHING || process->answer.kind == ANSWER_ANY_ERROR)
        return;
    if (process->caught != 0 && call->kind >= MOVE_TOSTOP)
        rule = RULE_OF_RESTARTED_CONTROL;
    else if (access_of(turn->world, call, rules->signal) == ACCESS_ORPHANED)
        rule = RULE_OF_ORPHANED_CALL;
    else if (!process->was_given_terminal)
        rule = "signal.cont.call-continues/allowed-meanwhile";
    cite(turn, rule, p, ASPECT_ANSWER, WEIGHT_CAUSE);
}

static bool would_notice(const struct model_process *process, int signal)
{
    return process->life == LIFE_RUNNING && (process->ignored & ONLY(signal)) == 0 &&
           !holds_a_fatal_signal(process);
}

/* Nothing says whether a stopped call is tried once more before a signal ends its caller. */
void abandon_terminal_call(struct turn *turn, int p)
{
    static const char doubt[] = "a stopped call may or may not be tried again as its caller dies";
    const struct world *world = turn->world;
    const struct move *call = &world->process[p].call;

    if (world->process[p].call_state != CALL_UNDER_WAY || !is_terminal_call(call))
        return;
    const int signal = access_rules_of(call)->signal;
    const enum access kind = access_of(world, call, signal);

    if (kind == ACCESS_SIGNALLED) {
        EACH_NAME(fellow) {
            if (fellow != p && is_member(world, fellow, world->process[p].group) &&
                would_notice(&world->process[fellow], signal))
                refuse(turn, doubt);
        }
    } else if (call->kind >= MOVE_TOSTOP && kind == ACCESS_ORPHANED) {
        cite(turn, RULE_OF_ORPHANED_CALL, p, ASPECT_ANSWER, WEIGHT_GENERAL);
    } else if (call->kind >= MOVE_TOSTOP && world->terminal[call->terminal].session != NOBODY) {
        refuse(turn, doubt);
    }
}

/* Once a controlling process has ended, descriptors from before may have been revoked. */
static bool may_be_revoked(const struct world *world, const struct move *call)
{
    return world->terminal[call->terminal].was_released &&
           controlling_terminal(world, call->actor) != call->terminal;
}

/* The catalogue has the dissociation itself under tcsetpgrp(), and the other two rest on that. */
static void fail_as_dissociated(struct turn *turn, const struct move *call)
{
    static const char dissociated[] = "tcsetpgrp.enotty-dissociated";

    answer_with(turn, call->actor, ANSWER_ANY_ERROR, 0,
                call->kind == MOVE_TCGETPGRP  ? "tcgetpgrp.enotty-no-ctty"
                : call->kind == MOVE_TCGETSID ? "tcgetsid.enotty-no-ctty"
                                              : dissociated);
    cite(turn, dissociated, call->actor, ASPECT_ANSWER, WEIGHT_GENERAL);
}

/* True if the call has been dealt with, because the terminal no longer works as one. */
static bool meets_dead_terminal(struct turn *turn, const struct move *call)
{
    const struct world *world = turn->world;
    const struct model_terminal *terminal = &world->terminal[call->terminal];
    const int p = call->actor;

    if (may_be_revoked(world, call)) {
        if (call->kind == MOVE_TOSTOP && terminal->session != NOBODY)
            refuse(turn, "the call may or may not change another session's terminal");
        if (call->kind >= MOVE_TCSETPGRP)
            fail_as_dissociated(turn, call);
        else
            answer_with(turn, p, ANSWER_ANYTHING, 0, "tty.ctty.access-after-leader-exit");
    } else if (!terminal->is_hung_up) {
        return false;
    } else if (call->kind > MOVE_WRITE || is_in_background(world, p, call->terminal)) {
        refuse(turn, "the standard does not say what this does after a hangup");
    } else if (call->kind == MOVE_WRITE) {
        fail_with(turn, p, EIO, "tty.hangup.write-eio");
    } else {
        answer_with(turn, p, ANSWER_NUMBER, may(turn, CHOICE_TO_KEEP_INPUT), "tty.hangup.read-eof");
    }
    return true;
}

void rule_read(struct turn *turn, const struct move *move)
{
    if (meets_dead_terminal(turn, move))
        return;
    const char *rule = control_access(turn, move, &reading);

    if (rule != NULL)
        answer_with(turn, move->actor, ANSWER_NUMBER, 1, rule);
}

/* Only TOSTOP makes a write subject to access control. */
void rule_write(struct turn *turn, const struct move *move)
{
    const struct world *world = turn->world;
    const char *rule;

    if (meets_dead_terminal(turn, move))
        return;
    if (world->terminal[move->terminal].has_tostop ||
        !is_in_background(world, move->actor, move->terminal))
        rule = control_access(turn, move, &writing);
    else if (is_orphaned(world, world->process[move->actor].group))
        rule = "tty.write.orphaned-no-tostop";
    else
        rule = "tty.write.background-allowed";
    if (rule != NULL)
        answer_with(turn, move->actor, ANSWER_NUMBER, 1, rule);
}

/* tcsetattr() is controlled as a write is under TOSTOP. */
void rule_tostop(struct turn *turn, const struct move *move)
{
    if (meets_dead_terminal(turn, move))
        return;
    const char *rule = control_access(turn, move, &setting_modes);

    if (rule == NULL)
        return;
    turn->world->terminal[move->terminal].has_tostop = move->option != 0;
    succeed(turn, move->actor, rule);
}

static const char *foreign_group_rule(const struct world *world, int group, int session)
{
    if (member_count(world, group) > 0)
        return "tcsetpgrp.eperm-other-session";
    if (exists(world, group) && world->process[group].session == session)
        return "tcsetpgrp.eperm-no-such-group/pid-of-a-member";
    return "tcsetpgrp.eperm-no-such-group";
}

static void set_foreground(struct world *world, int t, int group)
{
    world->terminal[t].foreground = group;
    EACH_NAME(p) {
        if (world->process[p].life == LIFE_STOPPED && controlling_terminal(world, p) == t)
            world->process[p].was_given_terminal = world->process[p].group == group;
    }
}

/* So is tcsetpgrp(), which takes any group of the caller's session. */
void rule_tcsetpgrp(struct turn *turn, const struct move *move)
{
    struct world *world = turn->world;
    const int p = move->actor;
    const int session = world->process[p].session;
    const int own_terminal = controlling_terminal(world, p);
    const bool is_foreign = session_of_group(world, move->group) != session;

    if (meets_dead_terminal(turn, move))
        return;
    const bool checks_group_first = is_foreign && may(turn, CHOICE_TO_CHECK_GROUP_FIRST);

    if (!checks_group_first && own_terminal != move->terminal) {
        fail_with(turn, p, ENOTTY,
                  own_terminal == NOBODY ? "tcsetpgrp.enotty-no-ctty"
                                         : "tcsetpgrp.enotty-other-file");
        return;
    }
    const char *rule = checks_group_first ? NULL : control_access(turn, move, &setting_foreground);

    if (checks_group_first || (rule != NULL && is_foreign)) {
        fail_with(turn, p, EPERM, foreign_group_rule(world, move->group, session));
    } else if (rule != NULL) {
        set_foreground(world, move->terminal, move->group);
        succeed(turn, p, rule);
    }
}

/* XBD 11.1.2: when the foreground group is gone, no other takes its place. */
void rule_tcgetpgrp(struct turn *turn, const struct move *move)
{
    const struct world *world = turn->world;
    const int p = move->actor;
    const int own_terminal = controlling_terminal(world, p);
    const int group = world->terminal[move->terminal].foreground;

    if (meets_dead_terminal(turn, move))
        return;
    if (own_terminal != move->terminal)
        fail_with(turn, p, ENOTTY,
                  own_terminal == NOBODY ? "tcgetpgrp.enotty-no-ctty"
                                         : "tcgetpgrp.enotty-other-file");
    else if (member_count(world, group) == 0)
        answer_with(turn, p, ANSWER_UNUSED_ID, 0, "tcgetpgrp.no-foreground");
    else
        answer_with(turn, p, ANSWER_ID, group,
                    is_in_background(world, p, own_terminal) ? "tcgetpgrp.from-background"
                                                             : "tcgetpgrp.foreground");
}

void rule_tcgetsid(struct turn *turn, const struct move *move)
{
    const int p = move->actor;
    const int own_terminal = controlling_terminal(turn->world, p);

    if (meets_dead_terminal(turn, move))
        return;
    if (own_terminal != move->terminal)
        fail_with(turn, p, ENOTTY,
                  own_terminal == NOBODY ? "tcgetsid.enotty-no-ctty"
                                         : "tcgetsid.enotty-other-file");
    else
        answer_with(turn, p, ANSWER_ID, turn->world->process[p].session, "tcgetsid.session");
}
