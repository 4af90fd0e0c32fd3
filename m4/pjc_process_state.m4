# PJC_PROCESS_STATE: whether sysctl() tells how a process stands, and in which structure.
AC_DEFUN([PJC_PROCESS_STATE], [
pjc_process_sysctl=no
AC_CHECK_MEMBERS([struct kinfo_proc2.p_realstat, struct kinfo_proc.p_psflags],
    [pjc_process_sysctl=yes], [], [PJC_SYSCTL_INCLUDES])
AC_CHECK_MEMBERS([struct kinfo_proc.ki_stat], [pjc_process_sysctl=yes], [], [PJC_SYSCTL_INCLUDES
#include <sys/user.h>
])
AM_CONDITIONAL([HAVE_PROCESS_SYSCTL], [test $pjc_process_sysctl = yes])
])

AC_DEFUN([PJC_SYSCTL_INCLUDES], [[
#include <sys/param.h>
#include <sys/proc.h>
#include <sys/sysctl.h>
]])
