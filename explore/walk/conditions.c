#include "conditions.h"

static uint64_t when(bool holds, enum condition condition)
{
    return (uint64_t)holds << condition;
}

static uint64_t of_itself(const struct world *world, int p)
{
    const struct model_process *process = &world->process[p];

    return when(process->life == LIFE_STOPPED, IS_STOPPED) |
           when(process->life == LIFE_ZOMBIE, IS_ZOMBIE) |
           when(process->news.kind == NEWS_KILLED, WAS_KILLED) |
           when(process->call_state != CALL_NONE, IS_IN_A_CALL) |
           when(process->has_execed, HAS_EXECED) |
           when((process->past & CHANGED_GROUP) != 0, HAS_CHANGED_GROUP) |
           when(is_alive(world, p) && process->news.kind != NEWS_NONE, HAS_NEWS) |
           when(process->pending != 0, HAS_PENDING) |
           when(process->group == p && process->session != p, LEADS_GROUP) |
           when(process->session == p, LEADS_SESSION) |
           when(process->group != p && member_count(world, p) > 0, HAS_LEFT_ITS_GROUP_BEHIND);
}

static uint64_t of_family(const struct world *world, int p)
{
    const struct model_process *process = &world->process[p];
    uint64_t set = 0;

    EACH_NAME(child) {
        if (is_child(world, child, p))
            set |= when(world->process[child].life == LIFE_STOPPED, CHILD_IS_STOPPED) |
                   when(world->process[child].life == LIFE_ZOMBIE, CHILD_IS_ZOMBIE) |
                   when(world->process[child].news.kind == NEWS_CONTINUED, CHILD_WAS_CONTINUED) |
                   when(world->process[child].group != process->group, CHILD_IN_OTHER_GROUP);
    }
    if (process->parent == OUTSIDE)
        return set | when(p != 0, WAS_ADOPTED);
    const struct model_process *parent = &world->process[process->parent];

    return set | when(ties_group_to_session(world, p), PARENT_IN_OTHER_GROUP) |
           when(parent->session != process->session, PARENT_IN_OTHER_SESSION) |
           when(parent->life == LIFE_STOPPED, PARENT_IS_STOPPED) |
           when(parent->has_nocldstop, PARENT_HAS_NOCLDSTOP) |
           when(is_in_wait(world, process->parent), PARENT_WAITS);
}

static uint64_t of_group(const struct world *world, int p, unsigned orphaned)
{
    const int group = world->process[p].group;
    uint64_t set = 0;
    int fellows = 0;

    EACH_NAME(fellow) {
        if (fellow == p || !is_member(world, fellow, group))
            continue;
        fellows++;
        set |= when(world->process[fellow].life == LIFE_STOPPED, FELLOW_IS_STOPPED) |
               when(world->process[fellow].life == LIFE_ZOMBIE,
                    fellow == group ? LEADER_IS_ZOMBIE : FELLOW_IS_ZOMBIE);
    }
    return set | when(!is_member(world, group, group), LEADER_IS_GONE) |
           when((orphaned & ONLY(group)) != 0, GROUP_IS_ORPHANED) |
           when(fellows > 1, GROUP_IS_LARGE);
}

static uint64_t of_session(const struct world *world, int p)
{
    const int session = world->process[p].session;
    const int t = controlling_terminal(world, p);
    const uint64_t set = when(session != 0, IN_LATER_SESSION) |
                         when(!is_alive(world, session), SESSION_LEADER_HAS_ENDED);

    if (t == NOBODY)
        return set;
    return set | when(true, is_in_background(world, p, t) ? IN_BACKGROUND : IN_FOREGROUND) |
           when(member_count(world, world->terminal[t].foreground) == 0, FOREGROUND_IS_EMPTY) |
           when(world->terminal[t].has_tostop, TERMINAL_HAS_TOSTOP) |
           when(world->terminal[t].is_hung_up, TERMINAL_IS_HUNG_UP);
}

struct scene scene_of(const struct world *world)
{
    const unsigned orphaned = orphaned_groups(world);
    struct scene scene = {{0}};

    EACH_NAME(p) {
        if (exists(world, p))
            scene.of[p] = of_itself(world, p) | of_family(world, p) | of_group(world, p, orphaned) |
                          of_session(world, p);
    }
    return scene;
}

static bool is_a_wait(const struct move *move)
{
    return move->kind == MOVE_WAITPID || move->kind == MOVE_WAITID;
}

static unsigned signals_that_matter(const struct move *move, enum aspect aspect)
{
    if (aspect == ASPECT_SIGCHLD || is_a_wait(move))
        return ONLY(SIGNAL_CHLD);
    if (move->signal != SIGNAL_NULL)
        return ONLY(move->signal);
    if (move->kind == MOVE_READ)
        return ONLY(SIGNAL_TTIN);
    if (move->kind >= MOVE_WRITE && move->kind <= MOVE_TCGETSID)
        return ONLY(SIGNAL_TTOU);
    return ONLY(SIGNAL_HUP) | ONLY(SIGNAL_CONT);
}

static unsigned fatal_signals(const struct model_process *process)
{
    return (ONLY(SIGNAL_HUP) | ONLY(SIGNAL_INT) | ONLY(SIGNAL_TERM)) &
           ~(process->blocked | process->ignored | process->handled);
}

/* The answer to a call about another process, or about a group, depends on how that one stands. */
static int process_in_question(const struct world *world, const struct move *move,
                               const struct outcome *outcome, const struct citation *citation)
{
    const struct answer *answer = &outcome->world.process[citation->subject].answer;
    const int group = move->whom == WHOM_GROUP ? move->target : move->group;

    if (move->kind == MOVE_FORK)
        return move->actor;
    if (citation->aspect != ASPECT_ANSWER || citation->subject != move->actor)
        return citation->subject;
    if (answer->news.kind != NEWS_NONE)
        return answer->value;
    if (move->whom == WHOM_GROUP || move->kind == MOVE_TCSETPGRP ||
        (move->kind == MOVE_SETPGID && answer->kind == ANSWER_NUMBER)) {
        EACH_NAME(p) {
            if (is_member(world, p, group))
                return p;
        }
    }
    return move->whom == WHOM_PROCESS && exists(world, move->target) ? move->target : move->actor;
}

uint64_t conditions_of(const struct world *world, const struct scene *scene,
                       const struct move *move, const struct outcome *outcome,
                       const struct citation *citation)
{
    const int p = process_in_question(world, move, outcome, citation);
    const struct model_process *process = &world->process[p];
    const unsigned signals = signals_that_matter(move, citation->aspect);
    const uint64_t set =
        scene->of[p] | when((process->blocked & signals) != 0, BLOCKS_SIGNAL) |
        when((process->ignored & signals) != 0, IGNORES_SIGNAL) |
        when((process->handled & signals) != 0, CATCHES_SIGNAL) |
        when((fatal_signals(process) & ONLY(move->signal)) != 0, WOULD_DIE_OF_SIGNAL) |
        when(move->whom == WHOM_GROUP, STEP_NAMES_A_GROUP) |
        when(is_a_wait(move) && (move->option & (FOR_STOPPED | FOR_CONTINUED)) == 0,
             STEP_ASKS_ONLY_FOR_ENDS);

    if (move->actor == OUTSIDE || move->actor == p)
        return set | when(move->actor == p, IS_THE_ACTOR);
    const struct model_process *actor = &world->process[move->actor];

    return set | when(process->parent == move->actor, ACTOR_IS_ITS_PARENT) |
           when(actor->session == process->session && actor->group != process->group,
                ACTOR_IN_OTHER_GROUP) |
           when(actor->session != process->session, ACTOR_IN_OTHER_SESSION) |
           when(actor->has_execed, ACTOR_HAS_EXECED);
}
