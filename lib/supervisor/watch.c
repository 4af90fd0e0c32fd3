#include "supervisor/watch.h"

#include "pjctest.h"

#include "case/journal_memory.h"
#include "os/os.h"
#include "supervisor/reset.h"
#include "supervisor/scratch.h"
#include "supervisor/sweep.h"

#define SILENCE_SECONDS 10
#define TOTAL_SECONDS 60
#define TEARDOWN_SECONDS 10
#define TICK_MILLISECONDS 2
/* While no record can be waiting in the pipe. */
#define IDLE_TICK_MILLISECONDS 10
#define LONGEST_TICK_MILLISECONDS 200

enum {
    /* Half of a small pipe. */
    BUSY_BYTES = 2048
};

struct watch {
    pid_t pid; /* of the case's own process */
    bool is_collected;
    bool reads_at_once; /* each record, and not only at a tick or the bell */
    int journal_fd;
    int output_fd;
    int roster_fd; /* -1 when the supervisor adopts orphans, and so needs none */
    char unread[16384];
    size_t unread_length;
};

static const int stop_signals[] = {SIGHUP, SIGINT, SIGTERM};
static volatile sig_atomic_t called_off;
static char private_directory[PATH_SIZE];
static struct text scratch_directory;
static struct text roster_path;
static struct story story;
static int bell_fd = -1;

static void call_off(int signal)
{
    if (signal != SIGALRM && signal != SIGPIPE)
        called_off = 1;
}

bool watch_was_called_off(void)
{
    return called_off != 0;
}

static void set_own_handlers(void (*handler)(int))
{
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++)
        set_action(stop_signals[i], handler);
    set_action(SIGALRM, handler);
    set_action(SIGPIPE, handler);
}

static void install_bell(void)
{
    int ends[2];

    if (pipe(ends) == -1)
        return;
    bell_fd = move_fd_up(ends[0], FIRST_PRIVATE_FD, true);
    journal_bell_fd = move_fd_up(ends[1], FIRST_PRIVATE_FD, true);
}

bool watch_prepare(void)
{
    /* Out of reach of Ctrl-C, and of the SIGKILL that Kyua sends to a test's group. */
    setsid();
    reset_signal_actions();
    set_own_handlers(call_off);
    reset_signal_mask();
    os_close_from(RESULT_FD + 1);
    read_from_nothing();
    dup2(STDERR_FILENO, STDOUT_FILENO);
    reset_limits();
    install_bell();
    umask(0);
    if (!make_private_directory(private_directory))
        return false;
    text_printf(&scratch_directory, "%s/scratch", private_directory);
    text_printf(&roster_path, "%s/roster", private_directory);
    reset_environment(scratch_directory.bytes);
    return make_open_directory(scratch_directory.bytes);
}

void watch_finish(void)
{
    if (private_directory[0] != '\0')
        remove_tree(private_directory);
}

static double patience(const struct test_case *test, double timeout_scale)
{
    return timeout_scale * (test->patience == 0 ? 1 : test->patience);
}

static double teardown_seconds(double timeout_scale)
{
    return TEARDOWN_SECONDS * (timeout_scale < 1 ? 1 : timeout_scale);
}

double watch_limit_seconds(const struct test_case *test, double timeout_scale)
{
    return TOTAL_SECONDS * patience(test, timeout_scale) + 3 * teardown_seconds(timeout_scale);
}

static _Noreturn void become_case(const struct test_case *test, const struct watch *watch,
                                  int journal_fd, int output_fd)
{
    set_own_handlers(SIG_DFL);
    close(REQUEST_FD);
    close(RESULT_FD);
    close(watch->journal_fd);
    close(watch->output_fd);
    move_fd_to(journal_fd, JOURNAL_FD);
    journal_has_roster = watch->roster_fd != -1;
    if (journal_has_roster)
        move_fd_to(watch->roster_fd, ROSTER_FD);
    dup2(output_fd, STDOUT_FILENO);
    move_fd_to(output_fd, STDERR_FILENO);
    umask(022);
    if (setsid() == -1)
        unexpected("setsid() for the case returned -1 with %s", errno_name(errno).text);
    if (chdir(scratch_directory.bytes) == -1)
        unexpected("chdir() to the scratch directory failed with %s", errno_name(errno).text);
    case_run(test);
}

/* Yields the step that failed, with errno, or null. */
static const char *start_case(const struct test_case *test, struct watch *watch)
{
    static bool adopts;
    int journal[2];
    int output[2];

    if (!adopts || test->system_adopts)
        adopts = os_adopt_orphans(!test->system_adopts) && !test->system_adopts;
    if (!adopts && (watch->roster_fd = open(roster_path.bytes, O_RDWR | O_CREAT, 0600)) == -1)
        return "making the roster";
    if (pipe(journal) == -1)
        return "pipe()";
    watch->journal_fd = journal[0];
    if (pipe(output) == -1) {
        close(journal[1]);
        return "pipe()";
    }
    watch->output_fd = output[0];
    watch->pid = fork();
    if (watch->pid == 0)
        become_case(test, watch, journal[1], output[1]);
    const int fork_errno = errno;

    close(journal[1]);
    close(output[1]);
    errno = fork_errno;
    return watch->pid == -1 ? "fork() of the case's process" : NULL;
}

static void close_and_forget(int *fd)
{
    if (*fd != -1)
        close(*fd);
    *fd = -1;
}

static bool is_sound(const struct record_header *header)
{
    return header->length <= RECORD_TEXT_LIMIT && header->kind <= RECORD_FINISHED;
}

static void complain(const char *complaint)
{
    const struct record_header header = {.kind = RECORD_UNEXPECTED,
                                         .length = (unsigned)strlen(complaint)};

    story_take_record(&story, &header, complaint);
}

static void read_memory(void)
{
    struct {
        struct record_header header;
        char text[RECORD_TEXT_LIMIT];
    } record;

    for (size_t size; (size = journal_memory_take(&record, sizeof record)) > 0;) {
        if (size >= sizeof record.header && is_sound(&record.header) &&
            size == sizeof record.header + record.header.length)
            story_take_record(&story, &record.header, record.text);
        else
            complain("stray bytes reached the supervisor's memory");
    }
}

static void read_pipe(struct watch *watch)
{
    const ssize_t count = read(watch->journal_fd, watch->unread + watch->unread_length,
                               sizeof watch->unread - watch->unread_length);
    struct record_header header;
    size_t used = 0;

    if (count == 0 || (count == -1 && errno != EINTR))
        close_and_forget(&watch->journal_fd);
    watch->reads_at_once = watch->reads_at_once || count >= BUSY_BYTES;
    watch->unread_length += count > 0 ? (size_t)count : 0;
    /* Only now is it certain that the memory holds all that came before these bytes. */
    read_memory();
    while (watch->unread_length - used >= sizeof header) {
        memcpy(&header, watch->unread + used, sizeof header);
        if (!is_sound(&header)) {
            complain("stray bytes reached the supervisor's pipe");
            used = watch->unread_length;
        } else if (watch->unread_length - used >= sizeof header + header.length) {
            story_take_record(&story, &header, watch->unread + used + sizeof header);
            used += sizeof header + header.length;
        } else {
            break;
        }
    }
    watch->unread_length -= used;
    memmove(watch->unread, watch->unread + used, watch->unread_length);
}

static void read_output(struct watch *watch)
{
    char bytes[4096];
    const ssize_t count = read(watch->output_fd, bytes, sizeof bytes);

    if (count > 0)
        story_take_output(&story, bytes, (size_t)count);
    else if (count == 0 || errno != EINTR)
        close_and_forget(&watch->output_fd);
}

/* Waits for something to read, and reads it. False if there was nothing. */
static bool listen_for(struct watch *watch, int journal_fd, int milliseconds)
{
    struct pollfd fds[] = {{journal_fd, POLLIN, 0},
                           {watch->output_fd, POLLIN, 0},
                           {called_off ? -1 : REQUEST_FD, POLLIN, 0},
                           {bell_fd, POLLIN, 0}};
    char rings[64];

    if (poll(fds, COUNT_OF(fds), milliseconds) <= 0)
        return false;
    if (fds[0].revents != 0)
        read_pipe(watch);
    if (fds[1].revents != 0)
        read_output(watch);
    if (fds[2].revents != 0)
        called_off = 1;
    if (fds[3].revents != 0 && read(bell_fd, rings, sizeof rings) == 0)
        close_and_forget(&bell_fd);
    return true;
}

static bool listen_to_case(struct watch *watch, int milliseconds)
{
    return listen_for(watch, watch->journal_fd, milliseconds);
}

/* Waking for every record in the pipe would cost as much as the case itself. */
static void doze(struct watch *watch, int milliseconds)
{
    if (!journal_memory_is_spent() && watch->journal_fd != -1) {
        listen_to_case(watch, milliseconds < IDLE_TICK_MILLISECONDS ? IDLE_TICK_MILLISECONDS
                                                                    : milliseconds);
    } else if (watch->reads_at_once) {
        listen_to_case(watch, milliseconds);
    } else {
        listen_for(watch, -1, milliseconds);
        listen_to_case(watch, 0);
    }
    read_memory();
}

/* Bounded, since the case's processes may be writing as fast as this reads. */
static void catch_up(struct watch *watch)
{
    for (int round = 0; round < 64 && listen_to_case(watch, 0); round++)
        continue;
    read_memory();
}

/* Polled, so that the supervisor depends on no SIGCHLD. */
static void collect_statuses(struct watch *watch)
{
    int status;

    for (pid_t pid; !story.concluded && (pid = waitpid(-1, &status, WNOHANG | WUNTRACED)) > 0;) {
        if (pid == watch->pid && !WIFSTOPPED(status))
            watch->is_collected = true;
        catch_up(watch);
        story_take_status(&story, pid, status, pid == watch->pid);
    }
}

/* Under an emulator, frequent polling would take the time that the case needs. */
static int tick_after(double silent_seconds)
{
    const double milliseconds = TICK_MILLISECONDS * settings.timeout_scale + silent_seconds * 250;

    return milliseconds >= LONGEST_TICK_MILLISECONDS ? LONGEST_TICK_MILLISECONDS
                                                     : 1 + (int)milliseconds;
}

static void follow_case(const struct test_case *test, struct watch *watch)
{
    const double scale = patience(test, settings.timeout_scale);
    const double start = monotonic_seconds();
    double last_heard = start;

    while (!story.concluded && !called_off) {
        const unsigned long records = story.record_count;
        const double now = monotonic_seconds();

        doze(watch, tick_after(now - last_heard));
        collect_statuses(watch);
        if (story.record_count != records)
            last_heard = monotonic_seconds();
        if (!story.concluded && now - last_heard > SILENCE_SECONDS * scale)
            story_time_out(&story, SILENCE_SECONDS * scale);
        else if (!story.concluded && now - start > TOTAL_SECONDS * scale)
            story_time_out(&story, TOTAL_SECONDS * scale);
    }
}

/* A shell's jobs are on no roster, and nor is the shell where exec drops locks. */
static void end_unadopted_processes(struct watch *watch, double deadline)
{
    struct session_search search = {watch->pid, watch->is_collected, 0};

    sweep_roster(&story, watch->roster_fd);
    if (!watch->is_collected)
        kill(watch->pid, SIGKILL);
    while (watch->journal_fd != -1 && monotonic_seconds() < deadline) {
        if (!listen_to_case(watch, TICK_MILLISECONDS)) {
            sweep_roster(&story, watch->roster_fd);
            sweep_session(&search);
        }
    }
}

/* Every process of the case holds the journal open, so its end of file means that none is left. */
static bool end_processes(struct watch *watch)
{
    const double seconds = teardown_seconds(settings.timeout_scale);
    const double deadline = monotonic_seconds() + seconds;

    if (watch->roster_fd != -1)
        end_unadopted_processes(watch, deadline);
    if (!sweep_children(&story, watch->pid, seconds))
        return false;
    while (watch->journal_fd != -1 && monotonic_seconds() < deadline)
        listen_to_case(watch, TICK_MILLISECONDS);
    return watch->journal_fd == -1;
}

static void reject_empty_success(const struct test_case *test)
{
    const bool is_choice = test->requirement == NULL || test->requirement->level == LEVEL_MAY;
    const enum verdict verdict = story.result.verdict;

    if (verdict != VERDICT_PASS && verdict != VERDICT_OBSERVED)
        return;
    if (is_choice && verdict == VERDICT_PASS)
        result_set(&story.result, VERDICT_BROKEN, "the case recorded no choice");
    else if (!is_choice && story.checks_held == 0)
        result_set(&story.result, VERDICT_BROKEN, "the case checked nothing");
}

static void report_leftover(const char *what)
{
    add_detail(&story.result.details, "teardown", what);
    if (story.result.verdict != VERDICT_FAIL)
        result_set(&story.result, VERDICT_BROKEN, "%s", what);
}

const struct result *watch_case(const struct test_case *test, bool is_last,
                                void (*tell_early)(const struct result *result))
{
    static struct watch watch;

    watch.journal_fd = watch.output_fd = watch.roster_fd = -1;
    watch.unread_length = 0;
    watch.is_collected = false;
    watch.reads_at_once = bell_fd == -1;
    story_begin(&story, test);
    const char *failed_step = start_case(test, &watch);

    if (failed_step != NULL) {
        result_set(&story.result, VERDICT_BROKEN, "%s failed with %s", failed_step,
                   errno_name(errno).text);
    } else {
        follow_case(test, &watch);
        reject_empty_success(test);
        if (settings.verbose || verdict_fails_run(story.result.verdict)) {
            catch_up(&watch);
            story_tell(&story, settings.verbose || settings.hold);
        }
        story.concluded = true;
        if (settings.hold && test->requirement != NULL && verdict_fails_run(story.result.verdict)) {
            tell_early(&story.result);
            while (!called_off)
                listen_to_case(&watch, LONGEST_TICK_MILLISECONDS);
        }
        const bool is_deserted = end_processes(&watch);

        read_memory();
        journal_memory_renew(is_deserted);
        if (!is_deserted)
            report_leftover("a process of the case could not be ended");
    }
    for (size_t i = 0; i < story.teardown_count; i++)
        story.teardowns[i].undo(story.teardowns[i].argument);
    close_and_forget(&watch.journal_fd);
    close_and_forget(&watch.output_fd);
    close_and_forget(&watch.roster_fd);
    if (!(is_last ? remove_tree : renew_directory)(scratch_directory.bytes))
        report_leftover("the scratch directory could not be emptied");
    return called_off ? NULL : &story.result;
}
