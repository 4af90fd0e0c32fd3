AC_DEFUN([PJC_CHECKS_WAIT], [
AC_CHECK_DECL([PR_SET_DUMPABLE], [], [], [[#include <sys/prctl.h>]])
AM_CONDITIONAL([HAVE_DUMPABLE_FLAG], [test "$ac_cv_have_decl_PR_SET_DUMPABLE" = yes])
])
