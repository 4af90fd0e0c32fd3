AC_DEFUN([PJC_CHECKS_IDS], [
AC_CACHE_CHECK([for PID and mount namespaces], [pjc_cv_namespaces],
    [AC_LINK_IFELSE([AC_LANG_PROGRAM([[
#include <sched.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <unistd.h>
]], [[return unshare(CLONE_NEWPID | CLONE_NEWNS) + mount("", "", "", MS_REC | MS_PRIVATE, "") +
    (int)syscall(SYS_kill, 0L, 0L);]])], [pjc_cv_namespaces=yes], [pjc_cv_namespaces=no])])
AM_CONDITIONAL([HAVE_NAMESPACES], [test "$pjc_cv_namespaces" = yes])

AC_CHECK_DECL([PR_GET_NO_NEW_PRIVS], [], [], [[#include <sys/prctl.h>]])
AM_CONDITIONAL([HAVE_NO_NEW_PRIVS], [test "$ac_cv_have_decl_PR_GET_NO_NEW_PRIVS" = yes])

AC_CHECK_HEADERS([utmpx.h])
AC_CHECK_FUNCS([acct flock setlogin])
AM_CONDITIONAL([HAVE_SETLOGIN], [test "$ac_cv_func_setlogin" = yes])

pjc_accounting=none
AS_IF([test "$ac_cv_func_acct$ac_cv_func_flock" = yesyes], [
    AC_CHECK_TYPES([struct acct_v3, struct acctv3], [], [], [PJC_ACCT_INCLUDES])
    AC_CACHE_CHECK([for BSD accounting records], [pjc_cv_bsd_acct],
        [AC_COMPILE_IFELSE([AC_LANG_PROGRAM([PJC_ACCT_INCLUDES], [[
#ifndef HAVE_STRUCT_ACCTV3
(void)(sizeof(struct acct) + AHZ);
#endif
return (AFORK | AXSIG | ACORE) + (int)NODEV;]])], [pjc_cv_bsd_acct=yes], [pjc_cv_bsd_acct=no])])
    AS_IF([test "$ac_cv_type_struct_acct_v3" = yes], [pjc_accounting=linux],
        [test "$pjc_cv_bsd_acct" = yes], [pjc_accounting=bsd])])
AM_CONDITIONAL([HAVE_LINUX_ACCT], [test $pjc_accounting = linux])
AM_CONDITIONAL([HAVE_BSD_ACCT], [test $pjc_accounting = bsd])
])

AC_DEFUN([PJC_ACCT_INCLUDES], [[
#include <sys/types.h>
#include <sys/param.h>
#include <sys/acct.h>
]])
