# PJC_CHECK_INTERFACES(FILE)
# Probes each row of the file, and leaves the stand-ins for absent ones in ./absent.h.
# pjc_cv_have_NAME=no on the command line takes an interface away.
AC_DEFUN([PJC_CHECK_INTERFACES], [
pjc_tab=$(printf '\t')
pjc_saved_cppflags=$CPPFLAGS
CPPFLAGS="$CPPFLAGS -I$srcdir/lib"
grep '^[[A-Za-z_]]' $1 >interfaces.tmp
echo '/* Written by configure from lib/interfaces.tsv. */' >absent.tmp
rm -f present.tmp

dnl One program that uses everything at once would fail on every real system, so each has its own.
while IFS=$pjc_tab read -r pjc_name pjc_result pjc_parameters <&8; do
    AS_IF([test -n "$pjc_result"],
        [pjc_use="void (*volatile address)(void) = (void (*)(void))$pjc_name; return !address;
#if defined __stub_$pjc_name
#error the C library says that this always fails with ENOSYS
#endif"
         pjc_stand_in="$pjc_name(...) (($pjc_result (*)($pjc_parameters))absent_function(\"$pjc_name\"))(__VA_ARGS__)"],
        [pjc_use="return $pjc_name == 0;"
         pjc_stand_in="$pjc_name absent_constant(\"$pjc_name\")"])
    AS_VAR_PUSHDEF([pjc_have], [pjc_cv_have_$pjc_name])
    AC_CACHE_CHECK([for $pjc_name], [pjc_have],
        [AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include "case/system_headers.h"]], [[$pjc_use
]])], [AS_VAR_SET([pjc_have], [yes])], [AS_VAR_SET([pjc_have], [no])])])
    AS_VAR_IF([pjc_have], [yes],
        [echo "$pjc_name" | tr abcdefghijklmnopqrstuvwxyz ABCDEFGHIJKLMNOPQRSTUVWXYZ |
             sed 's/.*/@%:@define HAVE_& 1/' >>present.tmp],
        [printf '@%:@undef %s\n@%:@define %s\n' "$pjc_name" "$pjc_stand_in" >>absent.tmp])
    AS_VAR_POPDEF([pjc_have])
done 8<interfaces.tmp

CPPFLAGS=$pjc_saved_cppflags
rm -f interfaces.tmp
for pjc_file in absent present; do
    AS_IF([cmp -s $pjc_file.tmp $pjc_file.h], [rm -f $pjc_file.tmp], [mv $pjc_file.tmp $pjc_file.h])
done
AH_BOTTOM([#include "present.h"])
])
