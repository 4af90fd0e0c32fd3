# PJC_OPENPTY: which header, if any, declares an openpty() that links.
AC_DEFUN([PJC_OPENPTY], [
AC_SEARCH_LIBS([openpty], [util])
AC_CACHE_CHECK([for the header of openpty], [pjc_cv_openpty_header], [
    for pjc_cv_openpty_header in pty.h util.h libutil.h no; do
        AC_LINK_IFELSE([AC_LANG_PROGRAM([[
#include <sys/types.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <$pjc_cv_openpty_header>
]], [[void (*volatile address)(void) = (void (*)(void))openpty; return !address;]])], [break])
    done])
AS_IF([test "$pjc_cv_openpty_header" != no],
    [AC_DEFINE_UNQUOTED([OPENPTY_HEADER], [<$pjc_cv_openpty_header>], [Declares openpty().])])
AM_CONDITIONAL([HAVE_OPENPTY], [test "$pjc_cv_openpty_header" != no])
])
