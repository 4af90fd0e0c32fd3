#include "case/journal.h"

#include "case/journal_memory.h"
#include "common/io.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    JOURNAL_LOST_STATUS = 125
};

int journal_bell_fd = -1;
bool journal_has_roster = true;

static volatile pid_t own_pid;

void journal_learn_pid(pid_t pid)
{
    own_pid = pid;
}

pid_t journal_forget_pid(void)
{
    const pid_t forgotten = own_pid;

    own_pid = 0;
    return forgotten;
}

/*
 * A lock on the roster lasts as long as its process, so the supervisor can ask who is alive.
 * True the first time in a process.
 */
static bool join_roster(pid_t pid)
{
    static volatile pid_t joined;
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = pid, .l_len = 1};

    if (joined == pid)
        return false;
    if (journal_has_roster)
        fcntl(ROSTER_FD, F_SETLK, &lock);
    joined = pid;
    return true;
}

static bool gives_a_verdict(enum record_kind kind)
{
    return kind == RECORD_UNEXPECTED || kind == RECORD_SKIP || kind == RECORD_ABSENT ||
           kind == RECORD_FINISHED;
}

static void send_record(enum record_kind kind, int value, const char *bytes, size_t length,
                        bool tells_place)
{
    const int saved_errno = errno;
    const pid_t pid = own_pid;
    struct record_header header = {.pid = pid != 0 ? pid : getpid(), .value = value};
    char record[sizeof header + RECORD_TEXT_LIMIT];

    /* Each thread has an errno of its own, even where there is no pthread_self(). */
    header.thread = (unsigned)((uintptr_t)&errno / sizeof errno);
    if (join_roster(header.pid) || tells_place) {
        header.pgid = getpgrp();
#ifdef HAVE_GETSID
        header.sid = getsid(0);
#endif
    }
    do {
        header.kind = length > RECORD_TEXT_LIMIT ? RECORD_MORE : kind;
        header.length = length > RECORD_TEXT_LIMIT ? RECORD_TEXT_LIMIT : (unsigned)length;
        memcpy(record, &header, sizeof header);
        memcpy(record + sizeof header, bytes, header.length);
        if (!journal_memory_add(record, sizeof header + header.length) &&
            !write_fully(JOURNAL_FD, record, sizeof header + header.length))
            _exit(JOURNAL_LOST_STATUS);
        bytes += header.length;
        length -= header.length;
    } while (length > 0);
    if (gives_a_verdict(kind) && journal_bell_fd != -1)
        write_fully(journal_bell_fd, "", 1);
    errno = saved_errno;
}

void journal_send_bytes(enum record_kind kind, int value, const char *bytes, size_t length)
{
    send_record(kind, value, bytes, length, kind == RECORD_BORN || kind == RECORD_UNEXPECTED);
}

void journal_send(enum record_kind kind, int value, const char *text)
{
    journal_send_bytes(kind, value, text, strlen(text));
}

void journal_note_call(const char *text)
{
    journal_send(RECORD_CALL, 0, text);
}

void journal_note_move(const char *text)
{
    send_record(RECORD_CALL, 0, text, strlen(text), true);
}

void journal_vprintf(enum record_kind kind, int value, const char *format, va_list arguments)
{
    const int saved_errno = errno;
    char text[1500];

    vsnprintf(text, sizeof text, format, arguments);
    journal_send(kind, value, text);
    errno = saved_errno;
}

void journal_printf(enum record_kind kind, int value, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    journal_vprintf(kind, value, format, arguments);
    va_end(arguments);
}
