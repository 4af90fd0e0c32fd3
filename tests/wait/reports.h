/* What wait(), waitpid() and waitid() report, in one form, so that a scenario can try all three. */
#ifndef PJC_WAIT_REPORTS_H
#define PJC_WAIT_REPORTS_H

#include "pjctest.h"

struct wait_report {
    struct name call;   /* "waitpid(41, WNOHANG)" */
    pid_t pid;          /* 0 for no news, -1 for a failure */
    int error;          /* after a failure */
    struct name change; /* as status_name() puts it */
    int status;         /* from wait() and waitpid() */
    siginfo_t info;     /* from waitid() */
};

/* Each makes the call once, with these arguments. */
struct wait_report try_wait(void);
struct wait_report try_waitpid(pid_t pid, int options);
struct wait_report try_waitid(idtype_t type, pid_t id, int options);

enum wait_call {
    BY_WAIT,
    BY_WAITPID,
    BY_WAITID
};

enum {
    ANY_CHILD = -1
};

/* Takes waitpid()'s arguments and asks the same of `call`. BY_WAIT ignores both. */
struct wait_report wait_by(enum wait_call call, pid_t pid, int options);

#define EACH_CALL_FROM(call, first, last)                                                          \
    for (enum wait_call call = (first); (call) <= (last) && announce_wait_call(call); (call)++)
#define EACH_WAIT_CALL(call) EACH_CALL_FROM(call, BY_WAIT, BY_WAITID)
/* The two that store an int, and the two that take a selection and options. */
#define EACH_STATUS_CALL(call) EACH_CALL_FROM(call, BY_WAIT, BY_WAITPID)
#define EACH_SELECTIVE_CALL(call) EACH_CALL_FROM(call, BY_WAITPID, BY_WAITID)
bool announce_wait_call(enum wait_call call);

/* EXPECT_REPORT(try_wait(), child, exited_with(3)). Each yields the report. */
#define EXPECT_REPORT(call, pid, change) EXPECT_ANSWER(#call, call, report_of(pid, change))
#define EXPECT_NO_NEWS(call) EXPECT_ANSWER(#call, call, report_of(0, exited_with(0)))
#define EXPECT_WAIT_ERROR(call, error) EXPECT_ANSWER(#call, call, report_of_failure(error))
#define EXPECT_ANSWER(source, call, expected)                                                      \
    (begin_check(HERE, "%s %s", source, (expected).text), finish_report(HERE, call, expected))
struct name report_of(pid_t pid, struct name change);
struct name report_of_failure(int error);
struct wait_report finish_report(struct site site, struct wait_report actual, struct name expected);

#define CONTINUED name_printf("continued")
/* The change that si_code and si_status describe, as status_name() puts it. */
struct name child_change_name(const siginfo_t *info);
/* "CLD_EXITED" */
struct name child_code_name(int code);

#endif
