/* By sysctl(), in the three forms that the BSDs give it. */
#include "os/process_state.h"

#include <sys/param.h>

#include <sys/proc.h>
#include <sys/sysctl.h>
#include <unistd.h>

#if defined HAVE_STRUCT_KINFO_PROC_KI_STAT
#include <sys/user.h>
typedef struct kinfo_proc process_record;
#define QUERY_FOR(pid) CTL_KERN, KERN_PROC, KERN_PROC_PID, (pid)
#define IS_ZOMBIE(record) ((record).ki_stat == SZOMB)
#define IS_STOPPED(record) ((record).ki_stat == SSTOP)
#elif defined HAVE_STRUCT_KINFO_PROC2_P_REALSTAT
typedef struct kinfo_proc2 process_record;
#define QUERY_FOR(pid) CTL_KERN, KERN_PROC2, KERN_PROC_PID, (pid), (int)sizeof(process_record), 1
#define IS_ZOMBIE(record) ((record).p_realstat == SZOMB)
#define IS_STOPPED(record) ((record).p_realstat == SSTOP)
#else
typedef struct kinfo_proc process_record;
#define QUERY_FOR(pid) CTL_KERN, KERN_PROC, KERN_PROC_PID, (pid), (int)sizeof(process_record), 1
#define IS_ZOMBIE(record) (((record).p_psflags & PS_ZOMBIE) != 0)
#define IS_STOPPED(record) ((record).p_stat == SSTOP)
#endif

bool os_shows_process_states(void)
{
    return os_process_state(getpid()) == PROCESS_RUNNING;
}

enum process_state os_process_state(pid_t pid)
{
    const int query[] = {QUERY_FOR(pid)};
    process_record record;
    size_t size = sizeof record;

    if (sysctl(query, sizeof query / sizeof *query, &record, &size, NULL, 0) == -1 ||
        size != sizeof record)
        return PROCESS_ABSENT;
    if (IS_ZOMBIE(record))
        return PROCESS_ZOMBIE;
    return IS_STOPPED(record) ? PROCESS_STOPPED : PROCESS_RUNNING;
}
