/* The kill utility. */
#include "listing.h"

static const int catchable[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGABRT,
                                SIGALRM, SIGTERM, SIGUSR1, SIGUSR2};

struct form {
    const char *options;
    int signal;
};

static struct actor *catching(struct actor *actor)
{
    for (size_t i = 0; i < COUNT_OF(catchable); i++)
        actor_catch(actor, catchable[i]);
    return actor;
}

STEP(signals_caught)
{
    long total = 0;

    for (size_t i = 0; i < COUNT_OF(catchable); i++)
        total += times_caught(catchable[i]);
    return total;
}

/* Each form sends its signal, and no other, to a group leader but not to its group. */
static void expect_forms(const struct form *forms, size_t count)
{
    struct actor *target = catching(start_job(SELF, "target"));
    struct actor *bystander = catching(start_member(SELF, "bystander", target->pid));
    long sent = 0;

    shell_script("while read options; do kill $options %ld; say $?; done", (long)target->pid);
    for (const struct form *form = forms; form < forms + count; form++) {
        const long before = form->signal == 0 ? 0 : CALL(target, times_caught, form->signal);

        context("kill %s", form->options);
        shell_type("%s", form->options);
        EXPECT_SAID("the status of kill", "0");
        if (form->signal != 0) {
            EXPECT_EQ(CALL(target, times_caught, form->signal), before + 1);
            sent++;
        }
        EXPECT_EQ(CALL(target, signals_caught), sent);
    }
    EXPECT_EQ(CALL(bystander, signals_caught), 0);
}

CASE("sh.kill.default-term")
{
    expect_forms(&(struct form){"", SIGTERM}, 1);
}

CASE("sh.kill.default-term/several-operands")
{
    struct actor *first = catching(start_actor(SELF, "first"));
    struct actor *second = catching(start_actor(SELF, "second"));

    shell_script("kill %ld %ld; say $?", (long)first->pid, (long)second->pid);
    EXPECT_SAID("the status of kill", "0");
    EXPECT_ALREADY_CAUGHT(first, SIGTERM);
    EXPECT_ALREADY_CAUGHT(second, SIGTERM);
}

CASE("sh.kill.name")
{
    static const struct form forms[] = {{"-s HUP", SIGHUP},   {"-s INT", SIGINT},
                                        {"-s USR1", SIGUSR1}, {"-s USR2", SIGUSR2},
                                        {"-s TERM", SIGTERM}, {"-s 0", 0}};

    expect_forms(forms, COUNT_OF(forms));
}

CASE("sh.kill.name/lower-case")
{
    static const struct form forms[] = {{"-s usr1", SIGUSR1}, {"-s Alrm", SIGALRM}};

    expect_forms(forms, COUNT_OF(forms));
}

CASE("sh.kill.short-forms")
{
    static const struct form forms[] = {{"-HUP", SIGHUP}, {"-USR2", SIGUSR2}, {"-0", 0},
                                        {"-1", SIGHUP},   {"-2", SIGINT},     {"-3", SIGQUIT},
                                        {"-6", SIGABRT},  {"-14", SIGALRM},   {"-15", SIGTERM}};

    expect_forms(forms, COUNT_OF(forms));
}

CASE("sh.kill.short-forms/sigkill")
{
    struct actor *target = catching(start_actor(SELF, "target"));

    shell_script("kill -9 %ld; say $?", (long)target->pid);
    EXPECT_SAID("the status of kill", "0");
    EXPECT_KILLED(target, SIGKILL);
}

static void expect_group_signalled(const char *options, int signal)
{
    struct actor *leader = catching(start_job(SELF, "leader"));
    struct actor *member = catching(start_member(SELF, "member", leader->pid));
    struct actor *bystander = catching(start_job(SELF, "bystander"));

    shell_script("kill %s -- -%ld; say $?", options, (long)leader->pid);
    const struct name status = NEXT_VALUE();

    EXPECT_ALREADY_CAUGHT(leader, signal);
    EXPECT_ALREADY_CAUGHT(member, signal);
    EXPECT_NO_SIGNAL(bystander, signal);
    EXPECT_NAMED("the status of kill", status, name_printf("0"));
}

CASE("sh.kill.group")
{
    expect_group_signalled("-s USR1", SIGUSR1);
}

CASE("sh.kill.group/default-signal")
{
    expect_group_signalled("", SIGTERM);
}

static void expect_job_id_to_reach_both(void)
{
    run_in_background(CHARLIE);
    for (struct job *job = ALPHA; job <= CHARLIE; job++)
        job_do(job, JOB_CATCH, SIGTERM);
    ENTER("kill %%%ld", job_number(ALPHA));
    for (struct job *job = ALPHA; job <= CHARLIE; job++) {
        context("%s", job->name);
        EXPECT_SIGNAL(EXPECT_JOB_RUNS(job)->last_caught, job == CHARLIE ? 0 : SIGTERM);
    }
    EXPECT_PARAMETER("$?", 0);
}

/* The shell does not know of bravo, which only a signal to the group can reach. */
CASE("sh.kill.job-id")
{
    shell_start_with_job_control();
    run_in_background(ALPHA);
    job_fork(ALPHA, BRAVO);
    expect_job_id_to_reach_both();
}

CASE("sh.kill.job-id/pipeline")
{
    shell_start_with_job_control();
    run_pipeline_in_background(ALPHA, BRAVO);
    expect_job_id_to_reach_both();
}

static struct name without_prefix(int signal)
{
    return name_printf("%s", signal_name(signal).text + strlen("SIG"));
}

CASE("sh.kill.list-status")
{
    shell_script("for job in alpha bravo charlie delta; do $job; say $(kill -l $?); done");
    for (struct job *job = ALPHA; job <= DELTA; job++) {
        const int signal = kill_on_start(job);

        EXPECT_NAMED("the output of kill -l $?", NEXT_VALUE(), without_prefix(signal));
    }
}

CASE("sh.kill.list-status/signal-number")
{
    shell_script("say $(kill -l %d); say $(kill -l %d)", SIGTERM, SIGUSR2);
    EXPECT_NAMED("the output of kill -l", NEXT_VALUE(), without_prefix(SIGTERM));
    EXPECT_NAMED("the output of kill -l", NEXT_VALUE(), without_prefix(SIGUSR2));
}

CASE("sh.kill.list-stopped")
{
    enum {
        EARLIER_STATUS = 77
    };
    static const int signals[] = {SIGTSTP, SIGSTOP};

    shell_start_with_job_control();
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        PREPARE("(exit %d)", EARLIER_STATUS);
        run_in_foreground(&shell_jobs[i]);
        job_signal(&shell_jobs[i], signals[i]);
        shell_await_prompt(HERE, false);
        const long status = NUMBER_IN("$?");

        if (status == EARLIER_STATUS)
            observe("a stop by %s leaves $? as it was", signal_name(signals[i]).text);
        else
            EXPECT_NAMED(name_printf("the output of kill -l %ld", status).text,
                         VALUE_OF(name_printf("$(kill -l %ld)", status).text),
                         without_prefix(signals[i]));
    }
}

/* Signal 0 does no harm should the pid come into use again. */
CASE("sh.kill.failure")
{
    static const char *const operands[] = {"$gone", "-- -$gone", "$$ $gone", "$gone $$"};

    shell_script("gone=%ld; while read words; do eval kill -s 0 $words; say $?; done",
                 (long)unused_pid());
    for (size_t i = 0; i < COUNT_OF(operands); i++) {
        context("kill -s 0 %s", operands[i]);
        shell_type("%s", operands[i]);
        EXPECT(NEXT_NUMBER() > 0, "kill fails");
    }
}
