/* How every process of a case tells the supervisor what it does: journal_memory.h, then a pipe. */
#ifndef PJC_JOURNAL_H
#define PJC_JOURNAL_H

#include "common/base.h"

#include <stdarg.h>
#include <sys/types.h>

/* Descriptors from 3 to 31 are the case's own. The first two here stay open across exec. */
enum {
    JOURNAL_FD = 32,
    ROSTER_FD = 33,
    FIRST_PRIVATE_FD = 34
};

enum record_kind {
    RECORD_MORE,        /* the start of a text that the process's next record continues */
    RECORD_BORN,        /* text: the process's name */
    RECORD_NOTE,        /* text: a step */
    RECORD_CALL,        /* text: see journal_note_call() */
    RECORD_CONTEXT,     /* text: which row of a table is being tried */
    RECORD_TRANSCRIPT,  /* text: bytes that a terminal showed */
    RECORD_CHECK,       /* value: line; text: file, a tab, and what is expected */
    RECORD_SETUP,       /* the same for a set-up step */
    RECORD_HELD,        /* value: line of the check or step that is over; text: a step, or "" */
    RECORD_RESPELLING,  /* text: better words for the first `value` bytes of what is expected */
    RECORD_UNEXPECTED,  /* text: what came instead of the innermost check or step */
    RECORD_OBSERVATION, /* text */
    RECORD_SKIP,        /* text: reason */
    RECORD_ABSENT,      /* text: the interface */
    RECORD_DONE,        /* a child reached the end of its block */
    RECORD_JOINED,      /* value: pid of a child that has ended; text: how */
    RECORD_TEARDOWN,    /* value: argument; text: a function's offset */
    RECORD_FINISHED     /* the case's body returned */
};

struct record_header {
    enum record_kind kind;
    pid_t pid;
    unsigned thread; /* tells the threads of a process apart */
    pid_t pgid;      /* this and the next are 0 in a record that does not give them */
    pid_t sid;
    int value;
    unsigned length;
};

/* With its header, a record fits the smallest PIPE_BUF, so records never mix. */
enum {
    RECORD_TEXT_LIMIT = 512 - sizeof(struct record_header)
};

/*
 * The supervisor reads the journal only now and then, unless a byte on this descriptor tells it
 * that the case has its verdict. It is -1 in a new image, whose verdict so takes a moment longer.
 */
extern int journal_bell_fd;
/* False where ROSTER_FD is known to be closed. */
extern bool journal_has_roster;

/*
 * Spares each record a getpid(). Whoever forks has the journal forget the pid first, and then learn
 * it again in both processes.
 */
void journal_learn_pid(pid_t pid);
pid_t journal_forget_pid(void);

/* These keep errno, take no lock, and end the process if the journal is gone. */
void journal_send_bytes(enum record_kind kind, int value, const char *bytes, size_t length);
void journal_send(enum record_kind kind, int value, const char *text);
void journal_printf(enum record_kind kind, int value, const char *format, ...) PRINTF_LIKE(3, 4);
void journal_vprintf(enum record_kind kind, int value, const char *format, va_list arguments)
    PRINTF_LIKE(3, 0);

/*
 * "name(arguments) = result", or "name(arguments)" for a call that has begun and may block, which
 * the process's next note of that call replaces. Keeps errno, and is safe in a signal handler.
 */
void journal_note_call(const char *text);
/* The same for a call that may have moved the process to another group or session. */
void journal_note_move(const char *text);

#endif
