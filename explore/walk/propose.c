#include "propose.h"

static const int usual_weights[MOVE_KINDS] = {
    [MOVE_FORK] = 4,      [MOVE_EXEC] = 2,      [MOVE_EXIT] = 12,     [MOVE_SETPGID] = 14,
    [MOVE_SETSID] = 4,    [MOVE_GETPGID] = 2,   [MOVE_GETSID] = 2,    [MOVE_KILL] = 22,
    [MOVE_SIGACTION] = 3, [MOVE_BLOCK] = 1,     [MOVE_UNBLOCK] = 3,   [MOVE_WAITPID] = 11,
    [MOVE_WAITID] = 6,    [MOVE_ACQUIRE] = 0,   [MOVE_READ] = 6,      [MOVE_WRITE] = 7,
    [MOVE_TOSTOP] = 4,    [MOVE_TCSETPGRP] = 7, [MOVE_TCGETPGRP] = 2, [MOVE_TCGETSID] = 1,
    [MOVE_KEY] = 5,       [MOVE_HANGUP] = 3,
};

static const int signals_to_send[] = {
    SIGNAL_STOP, SIGNAL_STOP, SIGNAL_STOP, SIGNAL_STOP, SIGNAL_TSTP, SIGNAL_TSTP, SIGNAL_TSTP,
    SIGNAL_TTIN, SIGNAL_TTOU, SIGNAL_CONT, SIGNAL_CONT, SIGNAL_CONT, SIGNAL_CONT, SIGNAL_CONT,
    SIGNAL_HUP,  SIGNAL_INT,  SIGNAL_TERM, SIGNAL_KILL, SIGNAL_NULL};
static const int signals_to_handle[] = {
    SIGNAL_HUP,  SIGNAL_HUP,  SIGNAL_HUP,  SIGNAL_HUP,  SIGNAL_CHLD, SIGNAL_CHLD,
    SIGNAL_CHLD, SIGNAL_CHLD, SIGNAL_CONT, SIGNAL_CONT, SIGNAL_CONT, SIGNAL_TTOU,
    SIGNAL_TTOU, SIGNAL_TTOU, SIGNAL_TTIN, SIGNAL_TTIN, SIGNAL_TSTP, SIGNAL_TSTP,
    SIGNAL_INT,  SIGNAL_QUIT, SIGNAL_TERM, SIGNAL_STOP};
static const int keys[] = {SIGNAL_TSTP, SIGNAL_TSTP, SIGNAL_INT, SIGNAL_QUIT};
static const int actions[] = {ACTION_CATCH, ACTION_CATCH, ACTION_IGNORE, ACTION_DEFAULT};

static const enum move_kind preparations[] = {
    MOVE_SIGACTION, MOVE_SIGACTION, MOVE_SIGACTION, MOVE_BLOCK,     MOVE_BLOCK, MOVE_TOSTOP,
    MOVE_EXEC,      MOVE_SETPGID,   MOVE_KILL,      MOVE_TCSETPGRP, MOVE_EXIT};

#define ONE_OF(proposer, list) ((list)[random_below(proposer, (int)COUNT_OF(list))])

/* SplitMix64 */
static uint64_t next_random(struct proposer *proposer)
{
    uint64_t bits = proposer->random += UINT64_C(0x9e3779b97f4a7c15);

    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

int random_below(struct proposer *proposer, int limit)
{
    return (int)(next_random(proposer) % (uint64_t)limit);
}

static bool one_in(struct proposer *proposer, int count)
{
    return random_below(proposer, count) == 0;
}

void proposer_begin(struct proposer *proposer, uint64_t seed, uint64_t walk)
{
    static const int tastes[] = {1, 4, 4, 12};
    static const int telling[] = {SIGNAL_HUP, SIGNAL_CONT, SIGNAL_CHLD};

    proposer->random = seed;
    proposer->random = next_random(proposer) ^ walk;
    proposer->random = next_random(proposer);
    for (int kind = 0; kind < MOVE_KINDS; kind++)
        proposer->weights[kind] = usual_weights[kind] * ONE_OF(proposer, tastes);
    proposer->to_catch_first = 0;
    proposer->latest = (struct move){0};
    for (size_t i = 0; i < COUNT_OF(telling); i++) {
        if (one_in(proposer, 2))
            proposer->to_catch_first |= ONLY(telling[i]);
    }
}

/* The set must not be empty. */
static int member_of(struct proposer *proposer, unsigned set)
{
    int members[32] = {0};
    int count = 0;

    for (int i = 0; i < 32; i++) {
        if ((set & ONLY(i)) != 0)
            members[count++] = i;
    }
    return members[count > 1 ? random_below(proposer, count) : 0];
}

static int mostly_of(struct proposer *proposer, unsigned usual, unsigned others)
{
    return member_of(proposer, usual == 0 || one_in(proposer, 6) ? others : usual);
}

/* The processes and groups, as one process sees them. */
struct outlook {
    unsigned born;
    unsigned existing;
    unsigned stopped;
    unsigned children;
    unsigned groups_of_session;
    unsigned groups_of_children;
};

static struct outlook outlook_of(const struct world *world, int actor)
{
    struct outlook outlook = {0};

    EACH_NAME(p) {
        const struct model_process *process = &world->process[p];

        if (process->life != LIFE_UNBORN)
            outlook.born |= ONLY(p);
        if (!exists(world, p))
            continue;
        outlook.existing |= ONLY(p);
        if (process->life == LIFE_STOPPED)
            outlook.stopped |= ONLY(p);
        if (process->session == world->process[actor].session)
            outlook.groups_of_session |= ONLY(process->group);
        if (process->parent == actor) {
            outlook.children |= ONLY(p);
            outlook.groups_of_children |= ONLY(process->group);
        }
    }
    return outlook;
}

static void aim_setpgid(struct proposer *proposer, const struct outlook *outlook, struct move *move)
{
    if (one_in(proposer, 2)) {
        move->whom = WHOM_PROCESS;
        move->target = mostly_of(proposer, outlook->children, outlook->born);
    }
    move->group = random_below(proposer, 5) < 2
                      ? NOBODY
                      : mostly_of(proposer, outlook->groups_of_session, outlook->born);
}

static void aim_kill(struct proposer *proposer, const struct world *world,
                     const struct outlook *outlook, struct move *move)
{
    /* A kernel has special paths for a stopped target, and a parent sees most of what follows. */
    const unsigned targets[] = {outlook->existing, outlook->existing, outlook->stopped,
                                outlook->stopped & outlook->children};

    move->signal = ONE_OF(proposer, signals_to_send);
    const unsigned usual =
        move->signal == SIGNAL_CONT ? outlook->stopped : ONE_OF(proposer, targets);

    move->target = mostly_of(proposer, usual != 0 ? usual : outlook->existing, outlook->born);
    const struct model_process *target = &world->process[move->target];
    const unsigned prepared =
        (target->blocked | target->ignored | target->handled) & ~ONLY(SIGNAL_CHLD);

    if (prepared != 0 && move->signal != SIGNAL_CONT && one_in(proposer, 5))
        move->signal = member_of(proposer, prepared);
    move->whom = one_in(proposer, 3) ? WHOM_GROUP : WHOM_PROCESS;
    if (move->whom == WHOM_GROUP && exists(world, move->target) && !one_in(proposer, 8))
        move->target = world->process[move->target].group;
    if (one_in(proposer, 16)) {
        move->whom = WHOM_OWN;
        move->target = 0;
    }
}

static void aim_wait(struct proposer *proposer, const struct outlook *outlook, struct move *move)
{
    move->whom = (enum whom)random_below(proposer, WHOM_ANY + 1);
    if (move->kind == MOVE_WAITID && move->whom == WHOM_OWN)
        move->whom = WHOM_GROUP;
    if (move->whom == WHOM_PROCESS)
        move->target = mostly_of(proposer, outlook->children, outlook->born);
    else if (move->whom == WHOM_GROUP)
        move->target = mostly_of(proposer, outlook->groups_of_children, outlook->born);
    if (one_in(proposer, 2))
        move->option |= FOR_STOPPED;
    if (one_in(proposer, 3))
        move->option |= FOR_CONTINUED;
    if (!one_in(proposer, 4))
        move->option |= NO_HANG;
    if (move->kind == MOVE_WAITID && !one_in(proposer, 3))
        move->option |= FOR_EXITED;
    if (move->kind == MOVE_WAITID && one_in(proposer, 3))
        move->option |= NO_WAIT;
}

static void aim_at_signal(struct proposer *proposer, const struct world *world, struct move *move)
{
    const unsigned blocked = world->process[move->actor].blocked;
    const int terminal = controlling_terminal(world, move->actor);

    move->signal = move->kind == MOVE_UNBLOCK && blocked != 0 ? member_of(proposer, blocked)
                                                              : ONE_OF(proposer, signals_to_handle);
    if (move->kind != MOVE_UNBLOCK && terminal != NOBODY &&
        is_in_background(world, move->actor, terminal) && one_in(proposer, 3))
        move->signal = one_in(proposer, 3) ? SIGNAL_TTIN : SIGNAL_TTOU;
    if (move->kind != MOVE_SIGACTION)
        return;
    move->option = ONE_OF(proposer, actions);
    if (move->signal == SIGNAL_CHLD && one_in(proposer, 4))
        move->option = ACTION_CATCH_NOCLDSTOP;
}

static void aim_at_terminal(struct proposer *proposer, const struct world *world,
                            const struct outlook *outlook, struct move *move)
{
    const int own = controlling_terminal(world, move->actor);

    move->terminal =
        own == NOBODY || one_in(proposer, 12) ? random_below(proposer, TERMINALS) : own;
    if (move->kind == MOVE_TOSTOP)
        move->option = !one_in(proposer, 4);
    else if (move->kind == MOVE_TCSETPGRP && outlook->stopped != 0 && one_in(proposer, 3))
        move->group = world->process[member_of(proposer, outlook->stopped)].group;
    else if (move->kind == MOVE_TCSETPGRP)
        move->group = mostly_of(proposer, outlook->groups_of_session, outlook->born);
    else if (move->kind == MOVE_KEY)
        move->signal = ONE_OF(proposer, keys);
    if (move->kind >= MOVE_KEY)
        move->actor = OUTSIDE;
}

static void aim(struct proposer *proposer, const struct world *world, struct move *move)
{
    const struct outlook outlook = outlook_of(world, move->actor);

    if (move->kind == MOVE_FORK) {
        move->whom = WHOM_PROCESS;
        while (move->target < NAMES - 1 && (outlook.born & ONLY(move->target)) != 0)
            move->target++;
    } else if (move->kind == MOVE_SETPGID) {
        aim_setpgid(proposer, &outlook, move);
    } else if ((move->kind == MOVE_GETPGID || move->kind == MOVE_GETSID) && !one_in(proposer, 6)) {
        move->whom = WHOM_PROCESS;
        move->target = mostly_of(proposer, outlook.existing, outlook.born);
    } else if (move->kind == MOVE_KILL) {
        aim_kill(proposer, world, &outlook, move);
    } else if (move->kind >= MOVE_SIGACTION && move->kind <= MOVE_UNBLOCK) {
        aim_at_signal(proposer, world, move);
    } else if (move->kind == MOVE_WAITPID || move->kind == MOVE_WAITID) {
        aim_wait(proposer, &outlook, move);
    } else if (move->kind >= MOVE_ACQUIRE) {
        aim_at_terminal(proposer, world, &outlook, move);
    }
}

/* A leader can take a terminal only while it is alone, so that chance is seldom let go. */
static bool could_acquire(const struct world *world, int leader)
{
    bool any_is_free = false;

    if (world->process[leader].session != leader || controlling_terminal(world, leader) != NOBODY)
        return false;
    EACH_NAME(p) {
        if (p != leader && is_alive(world, p) && world->process[p].session == leader)
            return false;
    }
    for (int t = 0; t < TERMINALS; t++)
        any_is_free =
            any_is_free || (world->terminal[t].session == NOBODY && !world->terminal[t].is_hung_up);
    return any_is_free;
}

static enum move_kind some_kind(struct proposer *proposer)
{
    int total = 0;
    int kind = 0;

    for (int i = 0; i < MOVE_KINDS; i++)
        total += proposer->weights[i];
    for (int left = random_below(proposer, total); left >= proposer->weights[kind]; kind++)
        left -= proposer->weights[kind];
    return (enum move_kind)kind;
}

static unsigned those_at_rest(const struct world *world)
{
    unsigned able = 0;

    EACH_NAME(p) {
        if (is_at_rest(world, p))
            able |= ONLY(p);
    }
    return able;
}

static bool is_suited_at_terminal(const struct world *world, int p, int terminal,
                                  enum move_kind kind)
{
    const bool is_in_a_job = world->process[p].group != world->process[p].session;

    return kind == MOVE_FORK || kind >= MOVE_TCSETPGRP || world->terminal[terminal].is_hung_up ||
           (kind >= MOVE_READ && (is_in_a_job || is_in_background(world, p, terminal)));
}

/* Those for whom a step of this kind is more than routine. */
static unsigned those_suited(const struct world *world, enum move_kind kind)
{
    unsigned suited = 0;

    EACH_NAME(p) {
        if (!exists(world, p))
            continue;
        const int terminal = controlling_terminal(world, p);
        const int parent = world->process[p].parent;

        if (kind == MOVE_WAITPID || kind == MOVE_WAITID) {
            if (parent != OUTSIDE && world->process[p].news.kind != NEWS_NONE)
                suited |= ONLY(parent);
        } else if (kind == MOVE_EXIT) {
            if (ties_group_to_session(world, p) &&
                has_member_that_is(world, world->process[p].group, LIFE_STOPPED))
                suited |= ONLY(p) | ONLY(parent);
        } else if (kind == MOVE_SETSID) {
            if (world->process[p].group != p)
                suited |= ONLY(p);
        } else if (kind == MOVE_UNBLOCK || kind == MOVE_EXEC) {
            if (world->process[p].pending != 0)
                suited |= ONLY(p);
        } else if (terminal != NOBODY && is_suited_at_terminal(world, p, terminal, kind)) {
            suited |= ONLY(p);
        }
    }
    return suited;
}

bool propose(struct proposer *proposer, const struct world *world, struct move *move)
{
    const unsigned able = those_at_rest(world);

    if (able == 0)
        return false;
    *move = (struct move){.kind = some_kind(proposer)};
    const unsigned suited = able & those_suited(world, move->kind);

    move->actor = member_of(proposer, suited == 0 || one_in(proposer, 3) ? able : suited);
    aim(proposer, world, move);
    return true;
}

/* A new child is often put in a job, which nothing else would leave time for. */
static void start_job(struct proposer *proposer, const struct world *world, struct move *move)
{
    const int parent = proposer->latest.actor;
    const struct outlook outlook = outlook_of(world, parent);

    *move = (struct move){.kind = MOVE_SETPGID, .actor = proposer->latest.target, .group = NOBODY};
    if (one_in(proposer, 2)) {
        move->whom = WHOM_PROCESS;
        move->target = move->actor;
        move->actor = parent;
    }
    if (one_in(proposer, 3))
        move->group = member_of(proposer, outlook.groups_of_children);
}

/* A stopped member or a zombie, for later steps to meet. */
static bool stop_or_end_a_child(struct proposer *proposer, const struct world *world,
                                struct move *move)
{
    const int parent = world->process[move->actor].parent;

    if (move->kind == MOVE_EXIT)
        return parent != OUTSIDE && outlook_of(world, move->actor).children == 0;
    move->whom = WHOM_PROCESS;
    move->target = move->actor;
    move->signal = one_in(proposer, 2) ? SIGNAL_STOP : SIGNAL_TSTP;
    return !is_orphaned(world, world->process[move->actor].group);
}

/* Only a foreground process is sure to be let. */
static bool hand_terminal_over(struct proposer *proposer, const struct world *world,
                               struct move *move)
{
    unsigned in_foreground = 0;

    EACH_NAME(p) {
        const int terminal = controlling_terminal(world, p);

        if (is_at_rest(world, p) && terminal != NOBODY && !is_in_background(world, p, terminal))
            in_foreground |= ONLY(p);
    }
    if (in_foreground == 0)
        return false;
    move->actor = member_of(proposer, in_foreground);
    move->terminal = controlling_terminal(world, move->actor);
    move->group = member_of(proposer, outlook_of(world, move->actor).groups_of_session);
    return true;
}

bool propose_set_up(struct proposer *proposer, const struct world *world, struct move *move)
{
    const unsigned able = those_at_rest(world);
    int able_count = 0;

    if (able == 0)
        return false;
    *move = (struct move){.actor = member_of(proposer, able)};
    if (proposer->to_catch_first != 0) {
        move->kind = MOVE_SIGACTION;
        move->option = ACTION_CATCH;
        move->signal = member_of(proposer, proposer->to_catch_first);
        proposer->to_catch_first &= ~ONLY(move->signal);
        return true;
    }
    EACH_NAME(p) {
        able_count += is_at_rest(world, p);
        if (is_at_rest(world, p) && could_acquire(world, p) && !one_in(proposer, 4)) {
            *move = (struct move){.kind = MOVE_ACQUIRE, .actor = p};
            move->terminal = world->terminal[0].session != NOBODY || world->terminal[0].is_hung_up;
            return true;
        }
    }
    if (proposer->latest.kind == MOVE_FORK && proposer->latest.target != 0 && one_in(proposer, 2)) {
        start_job(proposer, world, move);
        return true;
    }
    if (one_in(proposer, able_count * able_count / 2 + 1)) {
        const unsigned suited = able & those_suited(world, MOVE_FORK);

        move->kind = MOVE_FORK;
        move->actor = mostly_of(proposer, suited, able);
    } else if (one_in(proposer, 4)) {
        move->kind = ONE_OF(proposer, preparations);
        if (move->kind == MOVE_TCSETPGRP)
            return hand_terminal_over(proposer, world, move);
        if (move->kind == MOVE_KILL || move->kind == MOVE_EXIT)
            return stop_or_end_a_child(proposer, world, move);
    } else {
        return false;
    }
    aim(proposer, world, move);
    return true;
}
