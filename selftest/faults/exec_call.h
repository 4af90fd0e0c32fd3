/* The seven exec functions, gathered into one faulty_exec() that the including library defines. */
#ifndef PJC_FAULT_EXEC_CALL_H
#define PJC_FAULT_EXEC_CALL_H

#include "fault.h"

enum form {
    EXECL,
    EXECLE,
    EXECLP,
    EXECV,
    EXECVE,
    EXECVP,
    FEXECVE
};

enum {
    MOST_WORDS = 512
};

struct call {
    enum form form;
    const char *file; /* "" for FEXECVE */
    int fd;
    char *const *argv;
    char *const *envp;
};

extern char **environ; /* NOLINT(readability-redundant-declaration): only some headers have it */

static int faulty_exec(struct call call);

static inline bool searches(struct call call)
{
    return call.form == EXECLP || call.form == EXECVP;
}

static inline int real_exec(struct call call)
{
    if (call.form == FEXECVE)
        return REAL(fexecve)(call.fd, call.argv, call.envp);
    if (searches(call) && call.envp == environ)
        return REAL(execvp)(call.file, call.argv);
    return REAL(execve)(call.file, call.argv, call.envp);
}

/* Copies `words` to list[at] onward, as far as MOST_WORDS allows, and terminates the list. */
static inline char **append_words(char **list, size_t at, char *const *words)
{
    while (at < MOST_WORDS - 1 && *words != NULL)
        list[at++] = *words++;
    list[at] = NULL;
    return list;
}

static int exec_list(enum form form, const char *file, const char *first, va_list rest)
{
    char *argv[MOST_WORDS] = {(char *)first};

    for (size_t i = 1; i < MOST_WORDS - 1 && argv[i - 1] != NULL; i++)
        argv[i] = va_arg(rest, char *);
    return faulty_exec(
        (struct call){form, file, -1, argv, form == EXECLE ? va_arg(rest, char **) : environ});
}

#define LIST_FORM(name, form)                                                                      \
    int name(const char *file, const char *first, ...)                                             \
    {                                                                                              \
        va_list rest;                                                                              \
        va_start(rest, first);                                                                     \
        const int result = exec_list(form, file, first, rest);                                     \
        va_end(rest);                                                                              \
        return result;                                                                             \
    }

/* NOLINTBEGIN(misc-definitions-in-headers): each library includes this once */
LIST_FORM(execl, EXECL)
LIST_FORM(execle, EXECLE)
LIST_FORM(execlp, EXECLP)

int execv(const char *file, char *const argv[])
{
    return faulty_exec((struct call){EXECV, file, -1, argv, environ});
}

int execve(const char *file, char *const argv[], char *const envp[])
{
    return faulty_exec((struct call){EXECVE, file, -1, argv, envp});
}

int execvp(const char *file, char *const argv[])
{
    return faulty_exec((struct call){EXECVP, file, -1, argv, environ});
}

int fexecve(int fd, char *const argv[], char *const envp[])
{
    return faulty_exec((struct call){FEXECVE, "", fd, argv, envp});
}
/* NOLINTEND(misc-definitions-in-headers) */

#endif
