# PJC_ACCOUNTING: which reader fits the records of acct().
AC_DEFUN([PJC_ACCOUNTING], [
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
