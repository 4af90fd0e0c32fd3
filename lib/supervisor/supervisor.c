#include "supervisor/supervisor.h"

#include "pjctest.h"

#include "case/journal_memory.h"
#include "supervisor/scratch.h"
#include "supervisor/watch.h"

struct case_request {
    /* The supervisor is a fork of the front end, so a case's address means the same in both. */
    const struct test_case *test;
    int is_last;
};

struct result_header {
    enum verdict verdict;
    size_t reason_length;
    size_t details_length;
};

static void send_result(const struct result *result)
{
    struct result_header header;
    struct text message = {0};

    memset(&header, 0, sizeof header);
    header.verdict = result->verdict;
    header.reason_length = result->reason.length;
    header.details_length = result->details.length;
    text_add_bytes(&message, (const char *)&header, sizeof header);
    text_add_bytes(&message, text_string(&result->reason), result->reason.length);
    text_add_bytes(&message, text_string(&result->details), result->details.length);
    write_fully(RESULT_FD, message.bytes, message.length);
    text_free(&message);
}

static _Noreturn void supervise(int request_fd, int result_fd)
{
    struct result no_scratch = {0};
    struct case_request request = {0};

    /* watch_prepare() closes the rest. */
    if (result_fd == REQUEST_FD)
        result_fd = move_fd_up(result_fd, RESULT_FD, false);
    if (request_fd != REQUEST_FD)
        dup2(request_fd, REQUEST_FD);
    if (result_fd != RESULT_FD)
        dup2(result_fd, RESULT_FD);
    const bool prepared = watch_prepare();

    if (!prepared)
        result_set(&no_scratch, VERDICT_BROKEN,
                   "making a directory in %s failed with %s; set TMPDIR", temporary_directory(),
                   errno_name(errno).text);
    while (!request.is_last && !watch_was_called_off() &&
           read(REQUEST_FD, &request, sizeof request) == (ssize_t)sizeof request) {
        journal_memory_accept();
        const struct result *result =
            prepared ? watch_case(request.test, request.is_last, send_result) : &no_scratch;

        if (result != NULL)
            send_result(result);
    }
    watch_finish();
    _exit(0);
}

bool supervisor_start(struct supervisor *supervisor)
{
    int requests[2] = {-1, -1};
    int results[2] = {-1, -1};
    pid_t pid = -1;

    /* Cases inherit the standard streams, and must find them empty. */
    fflush(NULL);
    journal_memory_offer();
    if (pipe(requests) == 0 && pipe(results) == 0)
        pid = fork();
    if (pid == 0)
        supervise(requests[0], results[1]);
    const int saved_errno = errno;

    journal_memory_vouch();
    close(requests[0]);
    close(results[1]);
    if (pid == -1) {
        close(requests[1]);
        close(results[0]);
        errno = saved_errno;
        return false;
    }
    *supervisor = (struct supervisor){pid, requests[1], results[0], 0};
    return true;
}

static bool submit(struct supervisor *supervisor, const struct test_case *test, bool is_last,
                   struct result *result)
{
    struct case_request request;

    memset(&request, 0, sizeof request);
    request.test = test;
    request.is_last = is_last;
    if (supervisor->pid == 0 && !supervisor_start(supervisor)) {
        text_clear(&result->details);
        result_set(result, VERDICT_BROKEN, "starting a supervisor failed with %s",
                   errno_name(errno).text);
        return false;
    }
    supervisor->deadline = monotonic_seconds() + watch_limit_seconds(test, settings.timeout_scale);
    write_fully(supervisor->request_fd, &request, sizeof request);
    return true;
}

bool supervisor_submit(struct supervisor *supervisor, const struct test_case *test,
                       struct result *result)
{
    return submit(supervisor, test, false, result);
}

static bool receive_text(int fd, struct text *text, size_t length)
{
    char chunk[4096];

    text_clear(text);
    while (text->length < length) {
        const size_t wanted =
            length - text->length < sizeof chunk ? length - text->length : sizeof chunk;

        if (!read_fully(fd, chunk, wanted))
            return false;
        text_add_bytes(text, chunk, wanted);
    }
    return true;
}

/* Not wait_readable(): with many supervisors a descriptor can be past what select() takes. */
static bool answers_by(const struct supervisor *supervisor, double deadline)
{
    struct pollfd answer = {supervisor->result_fd, POLLIN, 0};

    do {
        if (poll(&answer, 1, monotonic_seconds() < deadline ? 100 : 0) > 0)
            return true;
    } while (monotonic_seconds() < deadline);
    return false;
}

void supervisor_collect(struct supervisor *supervisor, struct result *result)
{
    const int fd = supervisor->result_fd;
    const bool answered = answers_by(supervisor, supervisor->deadline);
    struct result_header header;

    if (answered && read_fully(fd, &header, sizeof header) &&
        receive_text(fd, &result->reason, header.reason_length) &&
        receive_text(fd, &result->details, header.details_length)) {
        result->verdict = header.verdict;
        return;
    }
    supervisor_close(supervisor);
    text_clear(&result->details);
    result_set(result, VERDICT_BROKEN, "the supervisor %s",
               answered ? "died" : "stopped answering");
}

void supervisor_run(struct supervisor *supervisor, const struct test_case *test,
                    struct result *result)
{
    if (supervisor_submit(supervisor, test, result))
        supervisor_collect(supervisor, result);
}

void supervisor_run_last(struct supervisor *supervisor, const struct test_case *test,
                         struct result *result)
{
    if (submit(supervisor, test, true, result))
        supervisor_collect(supervisor, result);
    supervisor_close(supervisor);
}

void supervisor_close(struct supervisor *supervisor)
{
    static const struct test_case nothing_but_teardown = {.patience = 1};
    const double deadline = monotonic_seconds() +
                            watch_limit_seconds(&nothing_but_teardown, settings.timeout_scale) / 3;
    char discarded[4096];
    bool ended = false;

    if (supervisor->pid == 0)
        return;
    close(supervisor->request_fd);
    while (!ended && answers_by(supervisor, deadline))
        ended = read(supervisor->result_fd, discarded, sizeof discarded) == 0;
    /* A process that the kernel has wedged is not waited for. */
    if (!ended)
        kill(supervisor->pid, SIGKILL);
    while (waitpid(supervisor->pid, NULL, ended ? 0 : WNOHANG) == -1 && errno == EINTR)
        continue;
    close(supervisor->result_fd);
    *supervisor = (struct supervisor){0};
}

void prepare_front_end(void)
{
    fill_standard_fds();
    signal(SIGCHLD, SIG_DFL);
    signal(SIGPIPE, SIG_IGN);
}
