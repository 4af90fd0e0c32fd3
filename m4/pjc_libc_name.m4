# PJC_LIBC_NAME: defines LIBC_NAME for a C library that cannot name itself at run time.
AC_DEFUN([PJC_LIBC_NAME], [
AC_ARG_WITH([libc-name],
    [AS_HELP_STRING([--with-libc-name='NAME VERSION'], [how results name the C library])],
    [], [
    with_libc_name=
    dnl musl has no macro of its own, but only its headers guard types in this way.
    for pjc_pair in musl:__DEFINED_va_list newlib:__NEWLIB__ bionic:__BIONIC__ uClibc:__UCLIBC__; do
        AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[
#include <stdio.h>
#include <wchar.h>
#ifndef ${pjc_pair@%:@*:}
#error another library
#endif
]])], [with_libc_name=${pjc_pair%:*}])
    done])
AC_DEFINE_UNQUOTED([LIBC_NAME], ["$with_libc_name"], [The C library, or "" if not known.])
])
