/*
 * usage: in_terminal COMMAND...
 * Runs the command on a new terminal, copies its output, and types INTR on getting SIGUSR1.
 */
#include "common/io.h"
#include "os/os.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

static int manager;

static void type_interrupt(int unused)
{
    (void)unused;
    write_fully(manager, "\003", 1);
}

static _Noreturn void log_in(const char *path, char **command)
{
    close(manager);
    setsid();
    const int fd = open(path, O_RDWR);

#ifdef TIOCSCTTY
    ioctl(fd, TIOCSCTTY, 0);
#endif
    for (int target = 0; target <= 2; target++)
        dup2(fd, target);
    signal(SIGINT, SIG_DFL);
    execvp(command[0], command);
    _exit(127);
}

int main(int argc, char **argv)
{
    char path[128];
    char bytes[4096];
    int subsidiary;
    int status;

    if (argc < 2 || os_open_pty(&manager, &subsidiary, path, sizeof path) == -1) {
        perror("in_terminal");
        return 2;
    }
    signal(SIGUSR1, type_interrupt);
    if (fork() == 0)
        log_in(path, argv + 1);
    close(subsidiary);
    for (ssize_t count; (count = read(manager, bytes, sizeof bytes)) != 0;) {
        if (count > 0)
            write_fully(STDOUT_FILENO, bytes, (size_t)count);
        else if (errno != EINTR)
            break;
    }
    if (wait(&status) == -1)
        return 2;
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
