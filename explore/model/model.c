/*
 * Runs the rules: once for each way in which a system may choose, and within that for every order
 * in which the processes may act. If two orders end differently, the step is a race.
 */
#include "rules.h"

#include <string.h>

enum {
    BRANCH_LIMIT = 160,
    EVENT_LIMIT = (int)NAMES * (int)SIGNALS
};

/* What a process does by itself: it takes a signal, or with SIGNAL_NULL goes on with its work. */
struct event {
    int process;
    int signal;
};

/* The worlds in which more than one thing can happen next, and the world in which nothing can. */
struct search {
    int branch_count;
    unsigned digests[BRANCH_LIMIT];
    struct world branches[BRANCH_LIMIT];
    bool has_ended;
};

static void (*const rule_of[MOVE_KINDS])(struct turn *, const struct move *) = {
    [MOVE_FORK] = rule_fork,
    [MOVE_EXEC] = rule_exec,
    [MOVE_EXIT] = rule_exit,
    [MOVE_SETPGID] = rule_setpgid,
    [MOVE_SETSID] = rule_setsid,
    [MOVE_GETPGID] = rule_getpgid,
    [MOVE_GETSID] = rule_getsid,
    [MOVE_KILL] = rule_kill,
    [MOVE_SIGACTION] = rule_sigaction,
    [MOVE_BLOCK] = rule_sigprocmask,
    [MOVE_UNBLOCK] = rule_sigprocmask,
    [MOVE_WAITPID] = rule_wait,
    [MOVE_WAITID] = rule_wait,
    [MOVE_ACQUIRE] = rule_acquire,
    [MOVE_READ] = rule_read,
    [MOVE_WRITE] = rule_write,
    [MOVE_TOSTOP] = rule_tostop,
    [MOVE_TCSETPGRP] = rule_tcsetpgrp,
    [MOVE_TCGETPGRP] = rule_tcgetpgrp,
    [MOVE_TCGETSID] = rule_tcgetsid,
    [MOVE_KEY] = rule_key,
    [MOVE_HANGUP] = rule_hangup,
};

int choose(struct turn *turn, enum choice choice, int count)
{
    if (turn->offered[choice] < count)
        turn->offered[choice] = count;
    return turn->chosen[choice] % count;
}

bool may(struct turn *turn, enum choice choice)
{
    return choose(turn, choice, 2) == 1;
}

void refuse(struct turn *turn, const char *reason)
{
    if (turn->refusal == NULL)
        turn->refusal = reason;
}

void cite(struct turn *turn, const char *rule, int subject, enum aspect aspect, enum weight weight)
{
    struct outcome *outcome = turn->outcome;

    for (int i = 0; i < outcome->citation_count; i++) {
        const struct citation *earlier = &outcome->citations[i];

        if (earlier->rule == rule && earlier->subject == subject && earlier->aspect == aspect)
            return;
    }
    if (outcome->citation_count == CITATION_LIMIT)
        refuse(turn, "too many rules apply at once");
    else
        outcome->citations[outcome->citation_count++] =
            (struct citation){rule, subject, aspect, weight};
}

void answer_with(struct turn *turn, int p, enum answer_kind kind, int value, const char *rule)
{
    turn->world->process[p].call_state = CALL_RETURNING;
    turn->world->process[p].answer = (struct answer){.kind = kind, .value = value};
    cite(turn, rule, p, ASPECT_ANSWER, WEIGHT_EFFECT);
}

void succeed(struct turn *turn, int p, const char *rule)
{
    answer_with(turn, p, ANSWER_NUMBER, 0, rule);
}

void fail_with(struct turn *turn, int p, int error, const char *rule)
{
    answer_with(turn, p, ANSWER_ERROR, error, rule);
}

const char *cited_form_of(const struct outcome *outcome, int subject, const char *rule)
{
    for (int i = outcome->citation_count; i-- > 0;) {
        const struct citation *citation = &outcome->citations[i];

        if (citation->subject == subject && strncmp(citation->rule, rule, strlen(rule)) == 0)
            return citation->rule;
    }
    return NULL;
}

const char *rule_behind(const struct outcome *outcome, int subject, enum aspect aspect)
{
    const struct citation *best = NULL;

    for (int i = 0; i < outcome->citation_count; i++) {
        const struct citation *citation = &outcome->citations[i];

        if (citation->subject == subject && citation->aspect == aspect &&
            (best == NULL || citation->weight > best->weight))
            best = citation;
    }
    return best != NULL ? best->rule : outcome->citations[0].rule;
}

static bool can_go_on(const struct world *world, int p)
{
    const struct model_process *process = &world->process[p];

    if (process->life == LIFE_EXITING)
        return true;
    return process->life == LIFE_RUNNING && process->call_state != CALL_NONE &&
           (!is_in_wait(world, p) || wait_can_return(world, p));
}

static int list_events(const struct world *world, struct event *events)
{
    int count = 0;

    EACH_NAME(p) {
        const unsigned signals = deliverable_signals(&world->process[p]);

        if (signals == 0 && can_go_on(world, p))
            events[count++] = (struct event){p, SIGNAL_NULL};
        for (int signal = 1; signals >> signal != 0; signal++) {
            if ((signals & ONLY(signal)) != 0)
                events[count++] = (struct event){p, signal};
        }
    }
    return count;
}

/* XSH 2.4.4: a call goes on after a stop, and here after a handler too. */
static void try_call_again(struct turn *turn, int p)
{
    const struct move call = turn->world->process[p].call;

    rule_of[call.kind](turn, &call);
    if (call.kind != MOVE_WAITPID && call.kind != MOVE_WAITID)
        judge_second_try(turn, &call);
}

static void take_event(struct turn *turn, struct event event)
{
    struct model_process *process = &turn->world->process[event.process];

    if (event.signal != SIGNAL_NULL) {
        deliver(turn, event.process, event.signal);
    } else if (process->life == LIFE_EXITING) {
        finish_terminating(turn, event.process);
    } else if (process->call_state == CALL_UNDER_WAY) {
        try_call_again(turn, event.process);
    } else {
        process->call_state = CALL_NONE;
    }
}

static bool is_same_world(const struct world *a, const struct world *b)
{
    return memcmp(a, b, sizeof *a) == 0;
}

static void add_branch(struct turn *turn, struct search *search)
{
    unsigned digest = 0;

    EACH_NAME(p) {
        const struct model_process *process = &turn->world->process[p];

        digest = digest * 31 + process->pending * 8 + (unsigned)process->life;
    }
    for (int i = 0; i < search->branch_count; i++) {
        if (search->digests[i] == digest && is_same_world(&search->branches[i], turn->world))
            return;
    }
    if (search->branch_count == BRANCH_LIMIT) {
        refuse(turn, "the processes can act in too many orders");
        return;
    }
    search->digests[search->branch_count] = digest;
    search->branches[search->branch_count++] = *turn->world;
}

/* Until nothing can happen, or several things can. */
static void follow(struct turn *turn, struct search *search)
{
    struct event events[EVENT_LIMIT];
    int count = 0;

    while (turn->refusal == NULL && (count = list_events(turn->world, events)) == 1)
        take_event(turn, events[0]);
    if (turn->refusal != NULL)
        return;
    if (count > 1) {
        add_branch(turn, search);
    } else if (!search->has_ended) {
        turn->outcome->world = *turn->world;
        search->has_ended = true;
    } else if (!is_same_world(&turn->outcome->world, turn->world)) {
        refuse(turn, "what it does depends on which process runs first");
    }
}

static void begin_step(struct turn *turn, const struct move *move)
{
    EACH_NAME(p) {
        struct model_process *process = &turn->world->process[p];

        process->has_just_stopped = false;
        if (process->call_state != CALL_NONE)
            continue;
        process->answer = (struct answer){.kind = ANSWER_NONE};
        process->was_given_terminal = false;
    }
    if (move->actor != OUTSIDE) {
        turn->world->process[move->actor].call_state = CALL_UNDER_WAY;
        turn->world->process[move->actor].call = *move;
    }
    turn->continues_a_group = false;
    turn->outcome->is_open_ended = false;
    turn->outcome->citation_count = 0;
    rule_of[move->kind](turn, move);
}

static void add_outcome(struct turn *turn, const struct world *before, const struct move *move,
                        struct outcomes *outcomes)
{
    static struct search search;
    struct event events[EVENT_LIMIT];

    if (outcomes->count == OUTCOME_LIMIT) {
        refuse(turn, "it has too many outcomes");
        return;
    }
    search.branch_count = 0;
    search.has_ended = false;
    turn->outcome = &outcomes->of[outcomes->count];
    *turn->world = *before;
    begin_step(turn, move);
    follow(turn, &search);
    for (int i = 0; i < search.branch_count && turn->refusal == NULL; i++) {
        const int count = list_events(&search.branches[i], events);

        for (int j = 0; j < count && turn->refusal == NULL; j++) {
            *turn->world = search.branches[i];
            take_event(turn, events[j]);
            follow(turn, &search);
        }
    }
    if (!search.has_ended)
        refuse(turn, "it never comes to rest");
    for (int i = 0; i < outcomes->count; i++) {
        if (is_same_world(&outcomes->of[i].world, &turn->outcome->world))
            return;
    }
    outcomes->count++;
}

/* Counts through the choices offered so far. False once it is back at the start. */
static bool choose_otherwise(struct turn *turn)
{
    for (int i = 0; i < CHOICES; i++) {
        if (++turn->chosen[i] < turn->offered[i])
            return true;
        turn->chosen[i] = 0;
    }
    return false;
}

static const char *impossibility(const struct world *world, const struct move *move)
{
    const bool has_target = move->whom == WHOM_PROCESS || move->whom == WHOM_GROUP;
    const bool has_group = move->kind == MOVE_SETPGID || move->kind == MOVE_TCSETPGRP;

    if (move->actor != OUTSIDE && !is_at_rest(world, move->actor))
        return "the process is unborn, stopped, dead or still in a call";
    if (move->kind == MOVE_FORK)
        return world->process[move->target].life == LIFE_UNBORN ? NULL : "the name is taken";
    if ((has_target && world->process[move->target].life == LIFE_UNBORN) ||
        (has_group && move->group != NOBODY && world->process[move->group].life == LIFE_UNBORN))
        return "it names a process that has not been forked";
    return NULL;
}

const char *model_step(const struct world *world, const struct move *move,
                       struct outcomes *outcomes)
{
    struct world scratch;
    struct turn turn = {.world = &scratch, .refusal = impossibility(world, move)};

    outcomes->count = 0;
    while (turn.refusal == NULL) {
        add_outcome(&turn, world, move, outcomes);
        if (!choose_otherwise(&turn))
            break;
    }
    if (turn.refusal != NULL)
        outcomes->count = 0;
    return turn.refusal;
}
