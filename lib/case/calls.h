/*
 * Sends a case's calls through wrappers that trace them (trace.h). Outside a check or step a
 * wrapper only makes its call. `(kill)(pid, signal)` goes around the wrapper.
 */
#ifndef PJC_CALLS_H
#define PJC_CALLS_H

#include "case/posix.h"

#define TRACED(result, name, parameters, ...) result traced_##name parameters;
#include "case/calls.def"
#undef TRACED
int traced_fcntl(int fd, int command, ...);
int traced_open(const char *path, int flags, ...);

/* Whoever calls these, and also through a pointer, the journal has to know of the new process. */
pid_t traced_fork(void);
#undef fork
#define fork traced_fork
#ifdef HAVE__FORK
pid_t traced__Fork(void);
#undef _Fork
#define _Fork traced__Fork /* NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
#endif

/* The harness's own calls stay out of the story. */
#ifndef PJC_UNTRACED
#undef chdir
#define chdir(...) traced_chdir(__VA_ARGS__)
#undef chmod
#define chmod(...) traced_chmod(__VA_ARGS__)
#undef close
#define close(...) traced_close(__VA_ARGS__)
#undef dup
#define dup(...) traced_dup(__VA_ARGS__)
#undef dup2
#define dup2(...) traced_dup2(__VA_ARGS__)
#undef dup3
#define dup3(...) traced_dup3(__VA_ARGS__)
#undef execv
#define execv(...) traced_execv(__VA_ARGS__)
#undef execve
#define execve(...) traced_execve(__VA_ARGS__)
#undef execvp
#define execvp(...) traced_execvp(__VA_ARGS__)
#undef fcntl
#define fcntl(...) traced_fcntl(__VA_ARGS__)
#undef ftruncate
#define ftruncate(...) traced_ftruncate(__VA_ARGS__)
#undef getpgid
#define getpgid(...) traced_getpgid(__VA_ARGS__)
#undef getpriority
#define getpriority(...) traced_getpriority(__VA_ARGS__)
#undef getrlimit
#define getrlimit(...) traced_getrlimit(__VA_ARGS__)
#undef getsid
#define getsid(...) traced_getsid(__VA_ARGS__)
#undef grantpt
#define grantpt(...) traced_grantpt(__VA_ARGS__)
#undef kill
#define kill(...) traced_kill(__VA_ARGS__)
#undef killpg
#define killpg(...) traced_killpg(__VA_ARGS__)
#undef lseek
#define lseek(...) traced_lseek(__VA_ARGS__)
#undef nice
#define nice(...) traced_nice(__VA_ARGS__)
#undef open
#define open(...) traced_open(__VA_ARGS__)
#undef pipe
#define pipe(...) traced_pipe(__VA_ARGS__)
#undef pipe2
#define pipe2(...) traced_pipe2(__VA_ARGS__)
#undef posix_openpt
#define posix_openpt(...) traced_posix_openpt(__VA_ARGS__)
#undef pthread_sigmask
#define pthread_sigmask(...) traced_pthread_sigmask(__VA_ARGS__)
#undef raise
#define raise(...) traced_raise(__VA_ARGS__)
#undef read
#define read(...) traced_read(__VA_ARGS__)
#undef setegid
#define setegid(...) traced_setegid(__VA_ARGS__)
#undef seteuid
#define seteuid(...) traced_seteuid(__VA_ARGS__)
#undef setgid
#define setgid(...) traced_setgid(__VA_ARGS__)
#undef setpgid
#define setpgid(...) traced_setpgid(__VA_ARGS__)
#undef setpriority
#define setpriority(...) traced_setpriority(__VA_ARGS__)
#undef setregid
#define setregid(...) traced_setregid(__VA_ARGS__)
#undef setresgid
#define setresgid(...) traced_setresgid(__VA_ARGS__)
#undef setresuid
#define setresuid(...) traced_setresuid(__VA_ARGS__)
#undef setreuid
#define setreuid(...) traced_setreuid(__VA_ARGS__)
#undef setrlimit
#define setrlimit(...) traced_setrlimit(__VA_ARGS__)
#undef setsid
#define setsid(...) traced_setsid(__VA_ARGS__)
#undef setuid
#define setuid(...) traced_setuid(__VA_ARGS__)
#undef sigaction
#define sigaction(...) traced_sigaction(__VA_ARGS__)
#undef sigprocmask
#define sigprocmask(...) traced_sigprocmask(__VA_ARGS__)
#undef sigsuspend
#define sigsuspend(...) traced_sigsuspend(__VA_ARGS__)
#undef sigwait
#define sigwait(...) traced_sigwait(__VA_ARGS__)
#undef sigwaitinfo
#define sigwaitinfo(...) traced_sigwaitinfo(__VA_ARGS__)
#undef tcdrain
#define tcdrain(...) traced_tcdrain(__VA_ARGS__)
#undef tcflow
#define tcflow(...) traced_tcflow(__VA_ARGS__)
#undef tcflush
#define tcflush(...) traced_tcflush(__VA_ARGS__)
#undef tcgetattr
#define tcgetattr(...) traced_tcgetattr(__VA_ARGS__)
#undef tcgetpgrp
#define tcgetpgrp(...) traced_tcgetpgrp(__VA_ARGS__)
#undef tcgetsid
#define tcgetsid(...) traced_tcgetsid(__VA_ARGS__)
#undef tcsendbreak
#define tcsendbreak(...) traced_tcsendbreak(__VA_ARGS__)
#undef tcsetattr
#define tcsetattr(...) traced_tcsetattr(__VA_ARGS__)
#undef tcsetpgrp
#define tcsetpgrp(...) traced_tcsetpgrp(__VA_ARGS__)
#undef unlockpt
#define unlockpt(...) traced_unlockpt(__VA_ARGS__)
#undef wait
#define wait(...) traced_wait(__VA_ARGS__)
#undef waitid
#define waitid(...) traced_waitid(__VA_ARGS__)
#undef waitpid
#define waitpid(...) traced_waitpid(__VA_ARGS__)
#undef write
#define write(...) traced_write(__VA_ARGS__)
#endif

#endif
