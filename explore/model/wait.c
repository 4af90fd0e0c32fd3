/* XSH wait and waitid: a parent selects children, and collects the status of one. */
#include "rules.h"

/* By the group that the child is in now, and not when its status arose. */
static bool is_selected(const struct world *world, const struct move *call, int child)
{
    if (!is_child(world, child, call->actor))
        return false;
    switch (call->whom) {
    case WHOM_PROCESS:
        return child == call->target;
    case WHOM_GROUP:
        return world->process[child].group == call->target;
    case WHOM_OWN:
        return world->process[child].group == world->process[call->actor].group;
    case WHOM_ANY:
        break;
    }
    return true;
}

static bool asks_for_exits(const struct move *call)
{
    return call->kind == MOVE_WAITPID || (call->option & FOR_EXITED) != 0;
}

static bool has_wanted_news(const struct model_process *child, const struct move *call)
{
    switch (child->news.kind) {
    case NEWS_EXITED:
    case NEWS_KILLED:
        return child->life == LIFE_ZOMBIE && asks_for_exits(call);
    case NEWS_STOPPED:
        return (call->option & FOR_STOPPED) != 0;
    case NEWS_CONTINUED:
        return (call->option & FOR_CONTINUED) != 0;
    case NEWS_NONE:
        break;
    }
    return false;
}

struct candidates {
    int selected;
    int alive;
    int ready_count;
    int ready[NAMES];
};

static struct candidates candidates_of(const struct world *world, const struct move *call)
{
    struct candidates found = {0};

    EACH_NAME(child) {
        if (!is_selected(world, call, child))
            continue;
        found.selected++;
        found.alive += is_alive(world, child);
        if (has_wanted_news(&world->process[child], call))
            found.ready[found.ready_count++] = child;
    }
    return found;
}

bool wait_can_return(const struct world *world, int p)
{
    const struct candidates found = candidates_of(world, &world->process[p].call);

    return found.selected == 0 || found.ready_count > 0;
}

static const char *selection_rule(const struct move *call)
{
    if (call->kind == MOVE_WAITID)
        return call->whom == WHOM_PROCESS ? "waitid.p-pid"
               : call->whom == WHOM_GROUP ? "waitid.p-pgid"
                                          : "waitid.p-all";
    return call->whom == WHOM_PROCESS ? "waitpid.specific"
           : call->whom == WHOM_GROUP ? "waitpid.named-group"
           : call->whom == WHOM_OWN   ? "waitpid.own-group"
                                      : "waitpid.any";
}

static const char *status_rule(const struct move *call, enum news_kind kind)
{
    const bool is_waitid = call->kind == MOVE_WAITID;

    if (kind == NEWS_STOPPED)
        return is_waitid ? "waitid.stopped" : "waitpid.wuntraced";
    if (kind == NEWS_CONTINUED)
        return is_waitid ? "waitid.continued" : "waitpid.wcontinued";
    return selection_rule(call);
}

static const char *echild_rule(const struct move *call)
{
    return call->kind == MOVE_WAITID    ? "waitid.echild"
           : call->whom == WHOM_PROCESS ? "waitpid.echild-pid"
           : call->whom == WHOM_ANY     ? "wait.echild"
                                        : "waitpid.echild-group";
}

static bool any_child_has_news(const struct world *world, int p)
{
    EACH_NAME(child) {
        if (is_child(world, child, p) && world->process[child].news.kind != NEWS_NONE)
            return true;
    }
    return false;
}

/* A blocked SIGCHLD goes with the last status. A system that queues it may drop it sooner. */
static void clear_sigchld(struct turn *turn, const struct move *call)
{
    struct model_process *parent = &turn->world->process[call->actor];

    /* A wait that the child's change woke may take the signal before the handler can. */
    parent->unsure |= parent->caught & ONLY(SIGNAL_CHLD);
    parent->caught &= ~ONLY(SIGNAL_CHLD);
    if ((parent->pending & parent->blocked & ONLY(SIGNAL_CHLD)) == 0)
        return;
    if (call->kind == MOVE_WAITID || any_child_has_news(turn->world, call->actor)) {
        leave_open(parent, ONLY(SIGNAL_CHLD));
    } else {
        cite(turn, "wait.clears-sigchld", call->actor, ASPECT_SIGCHLD, WEIGHT_EXCEPTION);
        discard(parent, ONLY(SIGNAL_CHLD));
    }
}

static void report(struct turn *turn, const struct move *call, int child)
{
    struct world *world = turn->world;
    const struct news news = world->process[child].news;

    answer_with(turn, call->actor, ANSWER_ID, child, status_rule(call, news.kind));
    world->process[call->actor].answer.news = news;
    if ((world->process[child].past & KILLED_HOLDING_A_FATAL_SIGNAL) != 0)
        cite(turn, RULE_OF_SIGKILL_FIRST, call->actor, ASPECT_ANSWER, WEIGHT_GENERAL);
    if ((call->option & NO_WAIT) != 0) {
        cite(turn, "waitid.wnowait", child, ASPECT_FATE, WEIGHT_GENERAL);
    } else if (is_alive(world, child)) {
        cite(turn,
             news.kind == NEWS_STOPPED ? "waitpid.stop-reported-once"
                                       : "waitpid.continue-reported-once",
             child, ASPECT_FATE, WEIGHT_GENERAL);
        world->process[child].news = (struct news){NEWS_NONE, 0};
    } else {
        cite(turn, "exit.reaped-gone", child, ASPECT_FATE, WEIGHT_GENERAL);
        end_lifetime(world, child);
    }
    clear_sigchld(turn, call);
}

static bool is_well_formed(const struct move *call)
{
    if (call->kind == MOVE_WAITPID)
        return (call->option & (FOR_EXITED | NO_WAIT)) == 0;
    return call->whom != WHOM_OWN &&
           (call->option & (FOR_EXITED | FOR_STOPPED | FOR_CONTINUED)) != 0;
}

/* XSH 2.12: the end of a child has replaced whatever it had to report before. */
static void pass_over_zombies(struct turn *turn, const struct move *call)
{
    EACH_NAME(child) {
        if (is_selected(turn->world, call, child) &&
            (turn->world->process[child].past & ENDED_WITH_NEWS) != 0)
            cite(turn, "wait.status-replaced/end-not-asked-for", call->actor, ASPECT_ANSWER,
                 WEIGHT_CAUSE);
    }
}

/* A call that is left without an answer blocks, and comes here again once it can return. */
void rule_wait(struct turn *turn, const struct move *move)
{
    const struct candidates found = candidates_of(turn->world, move);
    const int p = move->actor;

    if (!is_well_formed(move))
        refuse(turn, "this wait call does not take these flags or this selection");
    else if (found.selected == 0)
        fail_with(turn, p, ECHILD, echild_rule(move));
    else if (found.ready_count > 0)
        report(turn, move, found.ready[choose(turn, CHOICE_OF_CHILD, found.ready_count)]);
    else if ((move->option & NO_HANG) != 0)
        succeed(turn, p,
                move->kind == MOVE_WAITPID ? "waitpid.wnohang-zero"
                : found.alive == 0         ? "waitid.only-asked-states/only-a-zombie"
                                           : "waitid.only-asked-states");
    else if (!asks_for_exits(move))
        refuse(turn, "the call could outlast every child");
    else
        cite(turn, "wait.blocks", p, ASPECT_ANSWER, WEIGHT_GENERAL);
    if (!asks_for_exits(move))
        pass_over_zombies(turn, move);
}
