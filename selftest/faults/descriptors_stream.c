/* Faults of fopen(), and of stream buffers across fork() and exec. */
#include "fault.h"

static bool has_letter(const char *mode, char letter)
{
    const char *found = strchr(mode, letter);

    return found != NULL && !(FAULT("fopen-reads-two-letters") && found > mode + 1);
}

static int flags_of(const char *mode)
{
    const bool updates = has_letter(mode, '+');
    int flags = *mode == 'r' ? 0 : O_CREAT | (*mode == 'a' ? O_APPEND : O_TRUNC);

    if (updates || FAULT("fopen-always-read-write"))
        flags |= O_RDWR;
    else
        flags |= *mode == 'r' ? O_RDONLY : O_WRONLY;
    if (updates && FAULT("fopen-update-modes-alike"))
        flags = O_RDWR | O_CREAT;
    if (has_letter(mode, 'e'))
        flags |= O_CLOEXEC;
    if (has_letter(mode, 'x'))
        flags |= O_EXCL;
    return flags;
}

FILE *fopen(const char *path, const char *mode)
{
    const bool seeks_once = FAULT("fopen-append-seeks-once") && *mode == 'a';
    const int flags = flags_of(mode) & ~(seeks_once ? O_APPEND : 0);
    const int fd = open(path, flags, FAULT("fopen-creates-0644") ? 0644 : 0666);

    if (fd == -1)
        return NULL;
    if (seeks_once)
        lseek(fd, 0, SEEK_END);
    const char *one_way = *mode == 'r' ? "r" : "w";
    FILE *stream = REAL(fdopen)(fd, has_letter(mode, '+') ? "r+" : one_way);

    if (stream != NULL && FAULT("fopen-line-buffered"))
        setvbuf(stream, NULL, _IOLBF, BUFSIZ);
    return stream;
}

FILE *fdopen(int fd, const char *mode)
{
    return REAL(fdopen)(FAULT("fdopen-takes-a-duplicate") ? dup(fd) : fd, mode);
}

int execv(const char *path, char *const argv[])
{
    if (FAULT("execv-flushes-streams"))
        fflush(NULL);
    return REAL(execv)(path, argv);
}

static pid_t first_process;

__attribute__((constructor)) static void note_first_process(void)
{
    first_process = getpid();
}

void exit(int value)
{
    if (FAULT("exit-after-fork-drops-stdout") && getpid() != first_process)
        close(STDOUT_FILENO);
    REAL(exit)(value);
    abort();
}
