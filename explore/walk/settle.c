/*
 * Every signal of a step comes from a call, a key, a stop or an end. So once each of those that is
 * due has been seen, the step is over. Causes are awaited before their effects, so that a missing
 * cause is what gets the blame.
 */
#include "trial.h"

#include "../trace/trace.h"
#include "os/process_state.h"

STEP(show_life)
{
    return 0;
}

static bool is_some_groups_id(const struct tree *tree, const struct world *world, long id)
{
    const int group = tree_name_of(tree, id);

    return group != NOBODY && member_count(world, group) > 0;
}

static bool fits_answer(const struct tree *tree, const struct world *world, int p,
                        const struct reply *reply)
{
    const struct answer *answer = &world->process[p].answer;

    switch (answer->kind) {
    case ANSWER_NUMBER:
        return reply->result == answer->value;
    case ANSWER_ID:
        return reply->result == tree->pids[answer->value] &&
               (answer->news.kind == NEWS_NONE ||
                memcmp(reply->text, &answer->news, sizeof answer->news) == 0);
    case ANSWER_UNUSED_ID:
        return reply->result > 1 && !is_some_groups_id(tree, world, reply->result);
    case ANSWER_ERROR:
        return reply->result == -1 && reply->error == answer->value;
    case ANSWER_ANY_ERROR:
        return reply->result == -1;
    case ANSWER_ANYTHING:
        return true;
    case ANSWER_NONE:
        break;
    }
    return false;
}

static struct name permitted_answers(const struct trial *trial, int p)
{
    struct name list = {""};

    for (int i = 0; i < trial->outcomes->count; i++) {
        const struct name one = answer_text(trial->outcomes->of[i].world.process[p].answer);

        if ((trial->candidates & ONLY(i)) != 0 && strstr(list.text, one.text) == NULL)
            list = name_printf("%s%s%s", list.text, list.text[0] == '\0' ? "" : ", or ", one.text);
    }
    return name_printf("\"%s\" %s", move_text(call_of(trial, p)).text, list.text);
}

static bool await_answer(struct trial *trial, int p)
{
    struct reply reply;
    const enum arrival arrival = tree_receive(trial->tree, p, &reply);
    const struct outcome *outcome = first_candidate(trial);
    unsigned fitting = 0;

    if (arrival == ARRIVAL_REPLY && call_of(trial, p)->kind == MOVE_FORK && reply.result > 0)
        tree_add_child(trial->tree, trial->move->target, (pid_t)reply.result);
    for (int i = 0; arrival == ARRIVAL_REPLY && i < trial->outcomes->count; i++) {
        if (fits_answer(trial->tree, &trial->outcomes->of[i].world, p, &reply))
            fitting |= ONLY(i);
    }
    if ((trial->candidates & fitting) != 0) {
        trial->candidates &= fitting;
        return true;
    }
    /* A call that had its answer before the stop is held up by whatever was to continue it. */
    const bool was_answered = trial->before->process[p].call_state == CALL_RETURNING;

    return disagree(trial, rule_behind(outcome, p, was_answered ? ASPECT_FATE : ASPECT_ANSWER),
                    permitted_answers(trial, p), arrival_text(trial, p, arrival, &reply));
}

static bool await_rest(struct trial *trial, int p)
{
    struct reply reply;

    tree_send(trial->tree, p, STEP_WITH(show_life), NULL, 0);
    const enum arrival arrival = tree_receive(trial->tree, p, &reply);

    return arrival == ARRIVAL_REPLY ||
           disagree(trial, rule_behind(first_candidate(trial), p, ASPECT_FATE),
                    name_printf("%c is continued", letter_of(p)),
                    arrival_text(trial, p, arrival, &reply));
}

/* Its call cannot return, so a reply needs no waiting to be wrong. */
static bool stays_in_call(const struct world *after, int p)
{
    return after->process[p].call_state == CALL_UNDER_WAY;
}

/* What p does instead of stopping or ending. The walk is over, so this may disturb it. */
static struct name instead(const struct trial *trial, int p)
{
    const bool is_in_call =
        p == trial->move->actor || trial->before->process[p].call_state != CALL_NONE;
    struct reply reply;
    enum arrival arrival = tree_check(trial->tree, p, &reply);

    trial->finding->is_overdue =
        arrival == ARRIVAL_NONE || !stays_in_call(&first_candidate(trial)->world, p);
    if (arrival == ARRIVAL_NONE && !is_in_call) {
        tree_send(trial->tree, p, STEP_WITH(show_life), NULL, 0);
        arrival = tree_receive(trial->tree, p, &reply);
        if (arrival == ARRIVAL_REPLY)
            return name_printf("%c goes on running", letter_of(p));
    }
    if (arrival == ARRIVAL_REPLY)
        return arrival_text(trial, p, arrival, &reply);
    if (arrival == ARRIVAL_END)
        return name_printf("%c has ended, but that status did not appear", letter_of(p));
    return name_printf("%c is stopped or blocked, but that status did not appear", letter_of(p));
}

static bool is_gone(pid_t pid)
{
    return waitpid(pid, NULL, WNOHANG) == pid || (kill(pid, 0) == -1 && errno == ESRCH);
}

/* Its descriptors close first. A call may still return while a fatal signal is on its way. */
static bool await_closing(const struct trial *trial, int p)
{
    struct reply reply;
    struct reply none;
    const enum arrival first = tree_receive(trial->tree, p, &reply);

    if (first == ARRIVAL_END ||
        (first == ARRIVAL_REPLY && tree_receive(trial->tree, p, &none) == ARRIVAL_END))
        return true;
    trial->finding->is_overdue = true;
    return disagree(trial, rule_behind(first_candidate(trial), p, ASPECT_FATE),
                    name_printf("%c ends", letter_of(p)),
                    first == ARRIVAL_REPLY ? arrival_text(trial, p, first, &reply)
                                           : instead(trial, p));
}

static bool await_removal(const struct trial *trial, int p)
{
    struct polling polling = {0};

    if (is_alive(trial->before, p) && !await_closing(trial, p))
        return false;
    while (!is_gone(trial->tree->pids[p])) {
        if (tree_keep_polling(trial->tree, &polling))
            continue;
        trial->finding->is_overdue = true;
        trial->finding->is_up_to_init =
            !trial->tree->adopts_orphans && p != 0 &&
            !is_alive(&first_candidate(trial)->world, trial->before->process[p].parent);
        return disagree(trial, rule_behind(first_candidate(trial), p, ASPECT_FATE),
                        name_printf("no process has the id of %c any more", letter_of(p)),
                        name_printf("kill() with the null signal still finds it"));
    }
    return true;
}

static bool is_seen_as(const struct tree *tree, const struct world *after, int p)
{
    if (!tree->peeks || !is_directors_child(tree, after, p))
        return os_process_state(tree->pids[p]) ==
               (after->process[p].life == LIFE_STOPPED ? PROCESS_STOPPED : PROCESS_ZOMBIE);
    const enum news_kind kind = peek_at_child(tree->pids[p]).kind;

    /* A stop that is told as an end is for the survey to find, in a child of the tree. */
    return kind == NEWS_STOPPED || (kind == NEWS_KILLED && tree->sees_states &&
                                    os_process_state(tree->pids[p]) == PROCESS_STOPPED);
}

static bool settle_process(struct trial *trial, int p);

/* Which status it is, the survey asks. */
static bool await_status(struct trial *trial, int p)
{
    const struct tree *tree = trial->tree;
    const struct world *after = &first_candidate(trial)->world;
    const struct model_process *process = &after->process[p];
    struct polling polling = {0};
    struct reply reply;
    bool is_seen;

    if (is_at_rest(after, process->parent)) {
        if (!settle_process(trial, process->parent))
            return false;
        /* The parent's wait has just returned with it. */
        if (process->news.kind == NEWS_NONE)
            return true;
    }
    if (tree->peeks && is_at_rest(after, process->parent)) {
        tree_send(tree, process->parent,
                  STEP_WITH(await_child, tree->pids[p], process->life == LIFE_STOPPED), NULL, 0);
        const enum arrival arrival = tree_receive_unless(
            tree, process->parent, stays_in_call(after, p) ? p : NOBODY, &reply);

        if (arrival == ARRIVAL_END)
            return disagree(trial,
                            rule_behind(first_candidate(trial), process->parent, ASPECT_FATE),
                            name_printf("%c goes on running", letter_of(process->parent)),
                            arrival_text(trial, process->parent, arrival, &reply));
        is_seen = arrival == ARRIVAL_REPLY;
    } else {
        do
            is_seen = is_seen_as(tree, after, p);
        while (!is_seen && tree_keep_polling(tree, &polling));
    }
    if (is_seen)
        return true;
    return disagree(trial, rule_behind(first_candidate(trial), p, ASPECT_FATE),
                    name_printf("%c %s %s", letter_of(p),
                                process->news.kind == NEWS_EXITED ? "has" : "is",
                                news_text(process->news).text),
                    instead(trial, p));
}

static bool settle_process(struct trial *trial, int p)
{
    const struct world *after = &first_candidate(trial)->world;

    if ((trial->settled & ONLY(p)) != 0)
        return true;
    trial->settled |= ONLY(p);
    if (has_returned(after, p))
        return await_answer(trial, p);
    if (is_at_rest(after, p) && trial->before->process[p].life == LIFE_STOPPED)
        return await_rest(trial, p);
    if (has_just_ended(trial->before, after, p) && after->process[p].life == LIFE_GONE)
        return await_removal(trial, p);
    if (has_just_ended(trial->before, after, p) || after->process[p].has_just_stopped)
        return await_status(trial, p);
    return true;
}

/* One process that has been continued decides. If none has, then none will be. */
static void resolve_disputes(struct trial *trial)
{
    const struct outcomes *outcomes = trial->outcomes;
    unsigned disputed = 0;
    unsigned continued = 0;
    unsigned fitting = trial->candidates;

    for (int i = 0; i < outcomes->count; i++) {
        if ((trial->candidates & ONLY(i)) != 0)
            disputed |= disputed_stops(trial->before, &first_candidate(trial)->world,
                                       &outcomes->of[i].world);
    }
    EACH_NAME(p) {
        if ((disputed & ONLY(p)) != 0 && os_process_state(trial->tree->pids[p]) != PROCESS_STOPPED)
            continued |= ONLY(p);
    }
    const unsigned deciding = continued != 0 ? continued : disputed;

    for (int i = 0; i < outcomes->count; i++) {
        EACH_NAME(p) {
            const bool is_stopped = outcomes->of[i].world.process[p].life == LIFE_STOPPED;

            if ((deciding & ONLY(p)) != 0 && is_stopped == (continued != 0))
                fitting &= ~ONLY(i);
        }
    }
    if (fitting != 0)
        trial->candidates = fitting;
}

static bool miss_echo(struct trial *trial)
{
    trial->finding->is_overdue = true;
    return disagree(trial, trial->outcomes->of[0].citations[0].rule,
                    name_printf("the terminal echoes what is typed after the key"),
                    name_printf("no echo came in time"));
}

bool settle(struct trial *trial)
{
    const int actor = trial->move->actor;

    trial->candidates = ONLY(trial->outcomes->count) - 1;
    /* The end of the controlling process may take the echo with it, and shows as much. */
    if (!tree_begin_move(trial->tree, trial->move) &&
        trial->outcomes->of[0].world.terminal[trial->move->terminal].session != NOBODY)
        return miss_echo(trial);
    if (actor != OUTSIDE && !settle_process(trial, actor))
        return false;
    resolve_disputes(trial);
    const struct outcome *outcome = first_candidate(trial);

    if (outcome->is_open_ended)
        return true;
    for (int i = 0; i < outcome->citation_count; i++) {
        const struct citation *citation = &outcome->citations[i];

        if (citation->aspect != ASPECT_SIGCHLD && !settle_process(trial, citation->subject))
            return false;
    }
    EACH_NAME(p) {
        if (!settle_process(trial, p))
            return false;
    }
    return true;
}
