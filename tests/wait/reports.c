#include "reports.h"

enum {
    /* Decodes as nothing that a case expects, should the call store no status. */
    UNTOUCHED_STATUS = 0x5a5a
};

#ifdef HAVE_WCONTINUED
#define CONTINUED_FLAG WCONTINUED
#else
#define CONTINUED_FLAG 0
#endif

static struct name options_name(int options, bool is_for_waitid)
{
    const struct {
        int flag;
        const char *name;
    } flags[] = {{WEXITED, "WEXITED"},
                 {is_for_waitid ? WSTOPPED : 0, "WSTOPPED"},
                 {is_for_waitid ? 0 : WUNTRACED, "WUNTRACED"},
                 {CONTINUED_FLAG, "WCONTINUED"},
                 {WNOHANG, "WNOHANG"},
                 {WNOWAIT, "WNOWAIT"}};
    struct name names = {""};
    int unnamed = options;

    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        if ((unnamed & flags[i].flag) != 0)
            names = name_printf("%s | %s", names.text, flags[i].name);
        unnamed &= ~flags[i].flag;
    }
    if (options == 0 || unnamed != 0)
        return name_printf("%#x", (unsigned)options);
    return name_printf("%s", names.text + strlen(" | "));
}

static struct name type_name(idtype_t type)
{
    if (type == P_ALL)
        return name_printf("P_ALL");
    if (type == P_PID)
        return name_printf("P_PID");
    return type == P_PGID ? name_printf("P_PGID") : name_printf("%d", (int)type);
}

struct name child_code_name(int code)
{
    switch (code) {
    case CLD_EXITED:
        return name_printf("CLD_EXITED");
    case CLD_KILLED:
        return name_printf("CLD_KILLED");
    case CLD_DUMPED:
        return name_printf("CLD_DUMPED");
    case CLD_STOPPED:
        return name_printf("CLD_STOPPED");
    case CLD_CONTINUED:
        return name_printf("CLD_CONTINUED");
    default:
        return name_printf("si_code %d", code);
    }
}

struct name child_change_name(const siginfo_t *info)
{
    if (info->si_code == CLD_EXITED)
        return exited_with(info->si_status);
    if (info->si_code == CLD_KILLED || info->si_code == CLD_DUMPED)
        return killed_by(info->si_status);
    if (info->si_code == CLD_STOPPED)
        return stopped_by(info->si_status);
    if (info->si_code == CLD_CONTINUED)
        return CONTINUED;
    return name_printf("has si_code %d and si_status %d", info->si_code, info->si_status);
}

static struct wait_report blank_report(struct name call)
{
    note("calls %s", call.text);
    return (struct wait_report){.call = call, .status = UNTOUCHED_STATUS};
}

struct wait_report try_wait(void)
{
    struct wait_report report = blank_report(name_printf("wait()"));

    report.pid = wait(&report.status);
    report.error = errno;
    report.change = status_name(report.status);
    return report;
}

struct wait_report try_waitpid(pid_t pid, int options)
{
    struct wait_report report =
        blank_report(name_printf("waitpid(%ld, %s)", (long)pid, options_name(options, false).text));

    report.pid = waitpid(pid, &report.status, options);
    report.error = errno;
    report.change = status_name(report.status);
    return report;
}

struct wait_report try_waitid(idtype_t type, pid_t id, int options)
{
    struct wait_report report = blank_report(name_printf(
        "waitid(%s, %ld, %s)", type_name(type).text, (long)id, options_name(options, true).text));

    report.pid = waitid(type, (id_t)id, &report.info, options) == -1 ? -1 : report.info.si_pid;
    report.error = errno;
    report.change = child_change_name(&report.info);
    return report;
}

struct wait_report wait_by(enum wait_call call, pid_t pid, int options)
{
    const int states = WEXITED | ((options & WUNTRACED) != 0 ? WSTOPPED : 0);
    const int waitid_options = (options & ~WUNTRACED) | states;

    if (call == BY_WAIT)
        return try_wait();
    if (call == BY_WAITPID)
        return try_waitpid(pid, options);
    if (pid == ANY_CHILD)
        return try_waitid(P_ALL, 0, waitid_options);
    if (pid > 0)
        return try_waitid(P_PID, pid, waitid_options);
    return try_waitid(P_PGID, pid == 0 ? getpgrp() : -pid, waitid_options);
}

bool announce_wait_call(enum wait_call call)
{
    static const char *const names[] = {"wait()", "waitpid()", "waitid()"};

    context("%s", names[call]);
    return true;
}

struct name report_of(pid_t pid, struct name change)
{
    if (pid == 0)
        return name_printf("has nothing to report");
    return name_printf("reports pid %ld %s", (long)pid, change.text);
}

struct name report_of_failure(int error)
{
    return name_printf("fails with %s", errno_name(error).text);
}

struct wait_report finish_report(struct site site, struct wait_report actual, struct name expected)
{
    const struct name answer =
        actual.pid == -1 ? report_of_failure(actual.error) : report_of(actual.pid, actual.change);

    if (strcmp(answer.text, expected.text) != 0)
        unexpected("%s %s", actual.call.text, answer.text);
    note("it %s", answer.text);
    held(site);
    return actual;
}
