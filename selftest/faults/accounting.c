/* Faults of process accounting. Linux's version 3 records are altered as they are read. */
#include "descriptors.h"

#include <sys/acct.h>

/* Set in the process that switched accounting on, and in its children until they exec. */
static bool is_accounting;

int acct(const char *path)
{
    if (is_accounting && FAULT(path == NULL ? "acct-stays-on" : "acct-keeps-first-file") &&
        geteuid() == 0)
        return 0;
    if (FAULT("acct-empties-file") && path != NULL && truncate(path, 0) == -1)
        return -1;
    const int result = REAL(acct)(path);

    if (result == 0)
        is_accounting = path != NULL;
    return swap_errno(FAULT("acct-eacces-for-eperm"), result, EPERM, EACCES);
}

static void add_record(void)
{
    const pid_t pid = fork();

    if (pid == 0)
        REAL(_exit)(0);
    waitpid(pid, NULL, 0);
}

int execv(const char *path, char *const argv[])
{
    if (FAULT("acct-record-at-exec") && is_accounting && access(path, X_OK) == 0)
        add_record();
    return REAL(execv)(path, argv);
}

int pthread_join(pthread_t thread, void **result)
{
    if (FAULT("acct-record-per-thread") && is_accounting)
        add_record();
    return REAL(pthread_join)(thread, result);
}

void _exit(int value)
{
    if (FAULT("acct-records-effective-user") && is_accounting &&
        setreuid(geteuid(), geteuid()) != 0)
        abort();
    REAL(_exit)(value);
    __builtin_unreachable();
}

static void spoil_flags(struct acct_v3 *record)
{
    if (FAULT("acct-afork-never-cleared"))
        record->ac_flag |= AFORK;
    if (FAULT("acct-axsig-only-with-core") && (record->ac_flag & ACORE) == 0)
        record->ac_flag &= ~AXSIG;
    if (FAULT("acct-acore-for-any-signal") && (record->ac_flag & AXSIG) != 0)
        record->ac_flag |= ACORE;
    if (FAULT("acct-acore-never-set"))
        record->ac_flag &= ~ACORE;
    if (FAULT("acct-asu-by-final-id") && record->ac_uid != 0)
        record->ac_flag &= ~ASU;
}

static time_t boot_time(void)
{
    struct timespec uptime;

    clock_gettime(CLOCK_MONOTONIC, &uptime);
    return time(NULL) - uptime.tv_sec;
}

static void spoil_fields(struct acct_v3 *record)
{
    const comp_t user = record->ac_utime;

    if (FAULT("acct-terminal-without-minor"))
        record->ac_tty &= 0xff00;
    if (FAULT("acct-status-is-exit-value"))
        record->ac_exitcode >>= 8;
    if (FAULT("acct-elapsed-in-seconds"))
        record->ac_etime /= 100;
    if (FAULT("acct-start-since-boot"))
        record->ac_btime -= (uint32_t)boot_time();
    if (FAULT("acct-times-all-system")) {
        record->ac_stime += user;
        record->ac_utime = 0;
    }
}

static void spoil_usage(struct acct_v3 *record)
{
    if (FAULT("acct-pid-is-parent"))
        record->ac_pid = record->ac_ppid;
    if (FAULT("acct-parent-is-init"))
        record->ac_ppid = 1;
    if (FAULT("acct-no-memory"))
        record->ac_mem = 0;
    if (FAULT("acct-faults-all-major")) {
        record->ac_majflt = record->ac_minflt;
        record->ac_minflt = 0;
    }
    if (FAULT("acct-command-of-8-bytes"))
        record->ac_comm[8] = '\0';
}

ssize_t read(int fd, void *bytes, size_t size)
{
    struct acct_v3 record;
    struct stat file;
    const ssize_t count = REAL(read)(fd, bytes, size);

    if (count != (ssize_t)sizeof record || !is_low(fd) || !has_type(fd, S_IFREG))
        return count;
    memcpy(&record, bytes, sizeof record);
    if ((record.ac_version & 0x7f) != 3)
        return count;
    if (FAULT("acct-newest-first") && fstat(fd, &file) == 0)
        return pread(fd, bytes, size, file.st_size - lseek(fd, 0, SEEK_CUR));
    spoil_flags(&record);
    spoil_fields(&record);
    spoil_usage(&record);
    memcpy(bytes, &record, sizeof record);
    return count;
}
