/* The wait utility. Most cases are scripts, since a prompt lets a shell forget a finished job. */
#include "listing.h"

static void await_jobs_up_to(const struct job *last)
{
    for (struct job *job = ALPHA; job <= last; job++)
        job_await_start(job);
}

/* The shell says nothing until the job has had its say and exited. */
static void expect_wait_for(struct job *job, int value)
{
    job_do(job, JOB_WRITE, STDOUT_FILENO);
    EXPECT_SAID("the next output", "%s", job->name);
    EXPECT_NOTHING_SAID();
    job_exit(job, value);
}

CASE("sh.wait.all")
{
    shell_script("alpha & : $!; bravo & : $!; charlie & wait; say $?");
    await_jobs_up_to(CHARLIE);
    expect_wait_for(CHARLIE, 3);
    expect_wait_for(ALPHA, 4);
    expect_wait_for(BRAVO, 5);
    EXPECT_SAID("the status of wait", "0");
}

CASE("sh.wait.all/no-children")
{
    shell_script("(exit 3); wait; say $?");
    EXPECT_SAID("the status of wait", "0");
}

CASE("sh.wait.pid")
{
    shell_script("alpha & bravo & pid=$!; charlie & wait $pid; say $?");
    await_jobs_up_to(CHARLIE);
    job_exit(ALPHA, 3);
    expect_wait_for(BRAVO, 200);
    EXPECT_SAID("the status of wait", "200");
    EXPECT_JOB_RUNS(CHARLIE);
}

CASE("sh.wait.pid/ended-earlier")
{
    shell_script("alpha & a=$!; bravo & b=$!; charlie; delta & wait $b; say $?; wait $a; say $?");
    await_jobs_up_to(CHARLIE);
    job_exit(ALPHA, 3);
    job_exit(BRAVO, 4);
    job_exit(CHARLIE, 5);
    EXPECT_SAID("the status of bravo", "4");
    EXPECT_SAID("the status of alpha", "3");
}

CASE("sh.wait.pid/interactive")
{
    shell_start();
    run_in_background(ALPHA);
    shell_type("say waiting; wait $!; say $?");
    EXPECT_SAID("the first output", "waiting");
    expect_wait_for(ALPHA, 7);
    EXPECT_SAID("the status of wait", "7");
}

CASE("sh.wait.last-operand")
{
    shell_script("alpha & a=$!; bravo & b=$!; charlie & wait $a $! $b; say $?");
    await_jobs_up_to(CHARLIE);
    expect_wait_for(BRAVO, 4);
    expect_wait_for(ALPHA, 3);
    expect_wait_for(CHARLIE, 5);
    EXPECT_SAID("the status of wait", "4");
}

/* The case's own process exists, but is no child of the shell. */
CASE("sh.wait.unknown")
{
    shell_script("wait %ld; say $?; alpha & wait %ld; say $?", (long)unused_pid(), (long)getpid());
    EXPECT_SAID("the status for a pid not in use", "127");
    EXPECT_SAID("the status for a process that is not a child", "127");
}

CASE("sh.wait.unknown/last-operand")
{
    shell_script("(exit 3) & wait $! %ld; say $?", (long)getpid());
    EXPECT_SAID("the status of wait", "127");
}

CASE("sh.wait.unknown/first-operand")
{
    shell_script("(exit 3) & wait %ld $!; say $?", (long)getpid());
    EXPECT_SAID("the status of wait", "3");
}

CASE("sh.wait.forgets")
{
    shell_script("alpha & wait $!; say $?; wait $!; say $?");
    job_await_start(ALPHA);
    job_exit(ALPHA, 7);
    EXPECT_SAID("the status of the first wait", "7");
    EXPECT_SAID("the status of the second wait", "127");
}

CASE("sh.wait.signal")
{
    static const int signals[] = {SIGHUP, SIGTERM, SIGKILL, SIGUSR1};
    long statuses[COUNT_OF(signals)];

    shell_script("for job in alpha bravo charlie delta; do $job & wait $!; say $?; done");
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        context("%s", signal_name(signals[i]).text);
        job_await_start(&shell_jobs[i]);
        job_kill(&shell_jobs[i], signals[i]);
        statuses[i] = NEXT_NUMBER();
        EXPECT(statuses[i] > 128, "the status is above 128; it is %ld", statuses[i]);
        for (size_t earlier = 0; earlier < i; earlier++)
            EXPECT_NE(statuses[i], statuses[earlier]);
    }
}

CASE("sh.wait.job-id")
{
    shell_start_with_job_control();
    run_pipeline_in_background(ALPHA, BRAVO);
    run_in_background(CHARLIE);
    shell_type("say waiting; wait %%%ld; say $?", job_number(ALPHA));
    EXPECT_SAID("the first output", "waiting");
    job_exit(ALPHA, 3);
    expect_wait_for(BRAVO, 7);
    EXPECT_SAID("the status of wait", "7");
    EXPECT_JOB_RUNS(CHARLIE);
}
