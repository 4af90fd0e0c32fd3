/*
 * Actors: processes that wait for steps and run them, so that one function can direct a whole
 * family in a fixed order. Only the process that started an actor directs it. An actor has the
 * descriptors that its parent had when it was started, less the manager sides of terminals.
 *
 * Watching an actor collects its stops and its end with waitpid(). A case that tests the wait
 * calls themselves should use fork_child().
 */
#ifndef PJC_ACTOR_H
#define PJC_ACTOR_H

#include "case/check.h"
#include "case/resume.h"

enum {
    STEP_TEXT_SIZE = 256
};

struct actor {
    pid_t pid;
    const char *name;
    struct actor *parent;
    /* Travels to each step as `step_text`, and holds what the step left there afterwards. */
    char text[STEP_TEXT_SIZE];
    struct actor_link *link;
};

extern char step_text[STEP_TEXT_SIZE];

/* The directing process, wherever an actor is wanted. It runs steps itself. */
#define SELF actor_self()
struct actor *actor_self(void);

/* A child of `parent` in the parent's group. remote.h starts jobs and sessions. */
struct actor *start_actor(struct actor *parent, const char *name);
/* The actor executes a new image of this program, and goes on taking steps. */
void actor_exec(struct actor *actor);
/* What a step of your own executes to the same effect. The step then yields the actor's pid. */
const struct continuation *actor_continuation(void);

/*
 * CALL(job, setpgid, 0, 0) runs a step and yields its result and errno, so it goes inside a check
 * or SETUP. If the actor stops or ends instead, that check or step goes wrong. BEGIN only sends
 * the step, for one that should block, stop or kill the actor; RESULT waits for it.
 */
#define CALL(actor, ...) actor_call(actor, STEP_WITH(__VA_ARGS__))
#define BEGIN(actor, ...) actor_begin(actor, STEP_WITH(__VA_ARGS__))
#define RESULT(actor) actor_result(actor)
void actor_begin(struct actor *actor, struct step step);
long actor_result(struct actor *actor);
long actor_call(struct actor *actor, struct step step);
/* CALL for scaffolding, which leaves no line in the story of a failure. */
#define CALL_QUIETLY(actor, ...) actor_call_quietly(actor, STEP_WITH(__VA_ARGS__))
long actor_call_quietly(struct actor *actor, struct step step);

/* What the actor does next. To see a status, its parent must be SELF or an actor at rest. */
#define EXPECT_STOPPED(actor, signal) expect_actor(HERE, actor, stopped_by(signal))
#define EXPECT_KILLED(actor, signal) expect_actor(HERE, actor, killed_by(signal))
#define EXPECT_EXITED(actor, value) expect_actor(HERE, actor, exited_with(value))
/* It ends, in whatever way, without finishing a step. This works for an orphan too. */
#define EXPECT_GONE(actor) expect_gone(HERE, actor)
/* It is neither stopped nor dead: it takes a step. */
#define EXPECT_RUNNING(actor) expect_running(HERE, actor)
void expect_actor(struct site site, struct actor *actor, struct name expected);
void expect_gone(struct site site, struct actor *actor);
void expect_running(struct site site, struct actor *actor);

/* Waits for whichever comes first. Yields "returned", a status_name(), or "ended" for an orphan. */
struct name actor_next_event(struct actor *actor);

/* Set-up that returns once the actor's parent has seen it happen. */
void stop_actor(struct actor *actor, int signal);
/* For an actor whose own step stops it. */
void await_actor_stop(struct actor *actor, int signal);
void exit_actor(struct actor *actor, int value);
void kill_actor(struct actor *actor, int signal);
/* The actor exits, and stays uncollected until EXPECT_EXITED or the like. */
void make_zombie(struct actor *actor);

/* The name of the actor with this pid, or null. */
const char *actor_named_by(intmax_t pid);
void forget_actors(void);

#endif
