AC_PREREQ([2.69])
AC_INIT([pjctest], [0.1.0])
AC_CONFIG_SRCDIR([lib/pjctest.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

dnl No check here may run a target program: the suite is often cross-compiled.
AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_AWK
m4_ifndef([PKG_PROG_PKG_CONFIG], [m4_fatal([pkg.m4 is missing: install pkg-config or pkgconf])])
PKG_PROG_PKG_CONFIG

AC_MSG_CHECKING([whether $CC has C11 and constructor functions])
AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[
_Noreturn void stop(void);
__attribute__((constructor)) static void early(void) {}
]])], [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([cases need C11 and __attribute__((constructor)); try gcc or clang])])

PJC_WARNINGS

dnl With lazy binding, every forked case would look the same functions up again.
AC_CACHE_CHECK([whether the linker takes -z now], [pjc_cv_bind_now], [
    pjc_saved_ldflags=$LDFLAGS
    LDFLAGS="$LDFLAGS -Wl,-z,now"
    AC_LINK_IFELSE([AC_LANG_PROGRAM()], [pjc_cv_bind_now=yes], [pjc_cv_bind_now=no])
    LDFLAGS=$pjc_saved_ldflags])
AS_IF([test "$pjc_cv_bind_now" = yes], [AC_SUBST([AM_LDFLAGS], [-Wl,-z,now])])

dnl At a fixed address, no start of a test program has to relocate the catalogue and the cases.
AC_CACHE_CHECK([whether the linker takes -no-pie], [pjc_cv_no_pie], [
    pjc_saved_ldflags=$LDFLAGS
    LDFLAGS="$LDFLAGS -Werror -no-pie"
    AC_LINK_IFELSE([AC_LANG_PROGRAM()], [pjc_cv_no_pie=yes], [pjc_cv_no_pie=no])
    LDFLAGS=$pjc_saved_ldflags
    dnl Whoever asks for a position-independent program gets one.
    AS_CASE([" $CC $CFLAGS $LDFLAGS "], [*" -pie "*|*" -static-pie "*], [pjc_cv_no_pie=no])])
AS_IF([test "$pjc_cv_no_pie" = yes], [AM_LDFLAGS="$AM_LDFLAGS -no-pie"])

AC_ARG_WITH([atf],
    [AS_HELP_STRING([--without-atf], [build only the bundle, which needs nothing but libc])],
    [], [with_atf=yes])
AS_IF([test "$with_atf" != no],
    [PJC_LIBRARY([ATF], [atf-c], [atf-c.h], [atf_no_error],
        [AC_MSG_ERROR([libatf-c was not found: install it (libatf-dev on Debian), or use --without-atf])])])
AM_CONDITIONAL([WITH_ATF], [test "$with_atf" != no])

AC_ARG_WITH([report],
    [AS_HELP_STRING([--without-report],
        [leave out pjctest-report, which needs libsqlite3 (default under --without-atf)])],
    [], [with_report=$with_atf])
AS_IF([test "$with_report" != no],
    [PJC_LIBRARY([SQLITE], [sqlite3], [sqlite3.h], [sqlite3_libversion],
        [AC_MSG_ERROR([libsqlite3 was not found: install it (libsqlite3-dev on Debian), or use --without-report])])])
AM_CONDITIONAL([WITH_REPORT], [test "$with_report" != no])

AC_ARG_WITH([system-shell],
    [AS_HELP_STRING([--with-system-shell=PATH], [the target's sh @<:@/bin/sh@:>@])],
    [], [with_system_shell=/bin/sh])
AC_DEFINE_UNQUOTED([SYSTEM_SHELL], ["$with_system_shell"], [The sh that system() runs.])

PJC_LIBC_NAME

AC_SEARCH_LIBS([pthread_create], [pthread])
AC_SEARCH_LIBS([clock_gettime], [rt])
AC_SEARCH_LIBS([timer_create], [rt])
AC_SEARCH_LIBS([sem_open], [rt])
AC_SEARCH_LIBS([aio_read], [rt])
AC_SEARCH_LIBS([mq_open], [rt])
AC_CHECK_HEADERS([aio.h grp.h mqueue.h nl_types.h pthread.h pwd.h sched.h semaphore.h spawn.h
                  stropts.h sys/ioctl.h sys/sem.h sys/shm.h sys/statvfs.h sys/uio.h ulimit.h
                  utmpx.h wchar.h])
AC_CHECK_FUNCS([acct close_range flock sched_yield setlogin])
AC_CHECK_TYPES([struct winsize, struct itimerspec, struct sched_param,
                struct sigevent, struct termio, idtype_t, timer_t],
    [], [], [[
#include <signal.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#ifdef HAVE_SCHED_H
#include <sched.h>
#endif
#ifdef HAVE_SYS_IOCTL_H
#include <sys/ioctl.h>
#endif
]])
AC_CHECK_MEMBERS([ucontext_t.uc_sigmask], [], [], [[#include <signal.h>]])
AC_CACHE_CHECK([for the type of getpriority's id], [pjc_cv_priority_id],
    [AC_COMPILE_IFELSE([AC_LANG_PROGRAM([[#include <sys/resource.h>]],
            [[return _Generic(&getpriority, int (*)(int, int): 0);]])],
        [pjc_cv_priority_id=int], [pjc_cv_priority_id=id_t])])
AC_DEFINE_UNQUOTED([PRIORITY_ID], [$pjc_cv_priority_id], [What getpriority() takes for an id.])
AC_CHECK_DECL([PR_SET_CHILD_SUBREAPER], [], [], [[#include <sys/prctl.h>]])
AC_CHECK_DECL([PROC_REAP_ACQUIRE], [], [], [[#include <sys/procctl.h>]])
AM_CONDITIONAL([HAVE_SUBREAPER], [test "$ac_cv_have_decl_PR_SET_CHILD_SUBREAPER" = yes])
AM_CONDITIONAL([HAVE_PROCCTL], [test "$ac_cv_have_decl_PROC_REAP_ACQUIRE" = yes])
AC_CHECK_DECL([PR_SET_DUMPABLE], [], [], [[#include <sys/prctl.h>]])
AM_CONDITIONAL([HAVE_DUMPABLE_FLAG], [test "$ac_cv_have_decl_PR_SET_DUMPABLE" = yes])
AC_CHECK_DECL([PR_GET_NO_NEW_PRIVS], [], [], [[#include <sys/prctl.h>]])
AM_CONDITIONAL([HAVE_NO_NEW_PRIVS], [test "$ac_cv_have_decl_PR_GET_NO_NEW_PRIVS" = yes])
AM_CONDITIONAL([HAVE_SETLOGIN], [test "$ac_cv_func_setlogin" = yes])

AC_CACHE_CHECK([for shared memory and atomic operations], [pjc_cv_shared_atomics],
    [AC_LINK_IFELSE([AC_LANG_PROGRAM([[
#include <stdatomic.h>
#include <sys/mman.h>
_Static_assert(ATOMIC_INT_LOCK_FREE == 2, "a lock would not be shared");
]], [[
atomic_uint *cell = mmap(0, 4, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
return (int)atomic_exchange(cell, 1) + munmap(cell, 4);]])],
        [pjc_cv_shared_atomics=yes], [pjc_cv_shared_atomics=no])])
AM_CONDITIONAL([HAVE_SHARED_ATOMICS], [test "$pjc_cv_shared_atomics" = yes])

PJC_OPENPTY
PJC_FENV
PJC_NAMESPACES
PJC_ACCOUNTING
PJC_PROCESS_STATE
dnl <signal.h> declares it, but without <pthread.h> nothing yields a thread to give it.
AS_IF([test "$ac_cv_header_pthread_h" = no], [pjc_cv_have_pthread_kill=no])
PJC_CHECK_INTERFACES(["$srcdir/lib/interfaces.tsv"])
AC_SUBST([CONFIG_STATUS_DEPENDENCIES], ['$(top_srcdir)/lib/interfaces.tsv'])

AC_CONFIG_LINKS([Kyuafile:Kyuafile])
AC_CONFIG_FILES([Makefile])
AC_OUTPUT
PJC_SUMMARY
