#include "trail.h"

void mark_trail(const char *text)
{
    const int fd = open(TRAIL, O_WRONLY | O_APPEND);

    write_fully(fd, text, strlen(text));
    close(fd);
}

FILE *buffer_for_trail(const char *text)
{
    FILE *stream = fdopen(SETUP_FD(open(TRAIL, O_WRONLY | O_APPEND)), "a");

    SETUP_THAT(stream != NULL && setvbuf(stream, NULL, _IOFBF, BUFSIZ) == 0 &&
                   fputs(text, stream) != EOF,
               "\"%s\" goes into the buffer of a stream", text);
    return stream;
}

int run_with_trail(void (*life)(void))
{
    create_file(TRAIL, "", 0644);
    const pid_t pid = fork_child("child");

    if (pid == 0) {
        life();
        _exit(98);
    }
    return wait_for(pid, 0);
}
