# PJC_NAMESPACES: whether a case can have processes and mounts of its own.
AC_DEFUN([PJC_NAMESPACES], [
AC_CACHE_CHECK([for PID and mount namespaces], [pjc_cv_namespaces],
    [AC_LINK_IFELSE([AC_LANG_PROGRAM([[
#include <sched.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <unistd.h>
]], [[return unshare(CLONE_NEWPID | CLONE_NEWNS) + mount("", "", "", MS_REC | MS_PRIVATE, "") +
    (int)syscall(SYS_kill, 0L, 0L);]])], [pjc_cv_namespaces=yes], [pjc_cv_namespaces=no])])
AM_CONDITIONAL([HAVE_NAMESPACES], [test "$pjc_cv_namespaces" = yes])
])
