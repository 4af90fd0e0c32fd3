AC_DEFUN([PJC_FENV], [
dnl Only helpers/rounding links the maths library, which would slow every other exec.
pjc_saved_libs=$LIBS
LIBS=
AC_SEARCH_LIBS([fesetround], [m],
    [AC_DEFINE([HAVE_FESETROUND], [1], [Define if the rounding direction can be set.])])
AC_SUBST([FENV_LIBS], [$LIBS])
LIBS=$pjc_saved_libs
])
