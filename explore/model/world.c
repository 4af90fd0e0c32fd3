/* XBD 3: the definitions. */
#include "world.h"

#include <string.h>

void world_begin(struct world *world)
{
    memset(world, 0, sizeof *world);
    world->process[0].life = LIFE_RUNNING;
    world->process[0].parent = OUTSIDE;
    for (int t = 0; t < TERMINALS; t++)
        world->terminal[t].session = world->terminal[t].foreground = NOBODY;
}

int process_count(const struct world *world)
{
    int count = 0;

    EACH_NAME(p)
        count += exists(world, p);
    return count;
}

bool has_returned(const struct world *world, int p)
{
    return is_at_rest(world, p) && world->process[p].answer.kind != ANSWER_NONE;
}

int member_count(const struct world *world, int group)
{
    int count = 0;

    EACH_NAME(p)
        count += is_member(world, p, group);
    return count;
}

bool has_member_that_is(const struct world *world, int group, enum life life)
{
    EACH_NAME(p) {
        if (is_member(world, p, group) && world->process[p].life == life)
            return true;
    }
    return false;
}

int session_of_group(const struct world *world, int group)
{
    EACH_NAME(p) {
        if (is_member(world, p, group))
            return world->process[p].session;
    }
    return NOBODY;
}

bool ties_group_to_session(const struct world *world, int p)
{
    const struct model_process *member = &world->process[p];

    if (!exists(world, p) || member->parent == OUTSIDE)
        return false;
    const struct model_process *parent = &world->process[member->parent];

    return parent->group != member->group && parent->session == member->session;
}

/*
 * A group is orphaned when no member ties it to its session. A member's termination can orphan its
 * group (XSH _Exit RATIONALE), so a zombie is no tie.
 */
unsigned orphaned_groups(const struct world *world)
{
    unsigned groups = 0;
    unsigned tied = 0;

    EACH_NAME(p) {
        if (exists(world, p))
            groups |= ONLY(world->process[p].group);
        if (is_alive(world, p) && ties_group_to_session(world, p))
            tied |= ONLY(world->process[p].group);
    }
    return groups & ~tied;
}

bool is_orphaned(const struct world *world, int group)
{
    return (orphaned_groups(world) & ONLY(group)) != 0;
}

int controlling_terminal(const struct world *world, int p)
{
    for (int t = 0; t < TERMINALS; t++) {
        if (world->terminal[t].session == world->process[p].session)
            return t;
    }
    return NOBODY;
}

bool is_in_background(const struct world *world, int p, int terminal)
{
    return controlling_terminal(world, p) == terminal &&
           world->terminal[terminal].foreground != world->process[p].group;
}

void assume_the_usual(struct world *world)
{
    EACH_NAME(p) {
        struct model_process *process = &world->process[p];

        process->pending |=
            process->unsure & process->blocked & ~(process->ignored & ONLY(SIGNAL_CHLD));
        /* A process that has stopped may have its handler still to come. */
        process->unsure = is_at_rest(world, p) ? 0 : process->unsure | process->caught;
        process->caught = 0;
    }
}

int setter_of_modes(const struct world *before, const struct world *after, int terminal)
{
    EACH_NAME(p) {
        const struct world *world = before->process[p].call_state != CALL_NONE ? before : after;
        const struct model_process *process = &world->process[p];

        if (process->call.kind == MOVE_TOSTOP && process->call.terminal == terminal &&
            (process->call_state != CALL_NONE || has_returned(world, p)))
            return p;
    }
    return NOBODY;
}
