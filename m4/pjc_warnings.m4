# PJC_WARNINGS: sets WARNING_CFLAGS to the strict warnings that the compiler knows.
AC_DEFUN([PJC_WARNINGS], [
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors])])
AC_CACHE_CHECK([for warning flags], [pjc_cv_warnings], [
    pjc_cv_warnings="-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
-Wmissing-prototypes -Wwrite-strings -Wformat=2 -Wvla -Wundef"
    pjc_saved_cflags=$CFLAGS
    CFLAGS="$CFLAGS $pjc_cv_warnings"
    AC_COMPILE_IFELSE([AC_LANG_PROGRAM()], [], [pjc_cv_warnings=])
    CFLAGS=$pjc_saved_cflags])
WARNING_CFLAGS=$pjc_cv_warnings
AS_IF([test "$enable_werror" = yes], [WARNING_CFLAGS="$WARNING_CFLAGS -Werror"])
AC_SUBST([WARNING_CFLAGS])
])
