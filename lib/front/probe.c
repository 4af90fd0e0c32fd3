#include "front/probe.h"

#include "pjctest.h"

struct content output_of(const char *program, char *const *argv, bool with_errors)
{
    int ends[2];

    SETUP(pipe(ends));
    if (fork_child(program) == 0) {
        close(ends[0]);
        if (with_errors)
            dup2(ends[1], STDERR_FILENO);
        move_fd_to(ends[1], STDOUT_FILENO);
        execvp(program, argv);
        _exit(127);
    }
    close(ends[1]);
    const struct content output = read_to_end(ends[0]);

    close(ends[0]);
    return output;
}
