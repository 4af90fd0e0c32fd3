/* By /proc/PID/stat, where there is one. */
#include "os/process_state.h"

#include "common/names.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The line reads "PID (NAME) STATE ...". */
static bool read_stat(const char *directory, long *pid, char *state)
{
    const int fd = open(name_printf("/proc/%s/stat", directory).text, O_RDONLY);
    char line[128];

    if (fd == -1)
        return false;
    const ssize_t length = read(fd, line, sizeof line - 1);

    close(fd);
    line[length > 0 ? length : 0] = '\0';
    const char *name_end = strrchr(line, ')');

    if (name_end == NULL || name_end[1] != ' ')
        return false;
    *pid = strtol(line, NULL, 10);
    *state = name_end[2];
    return true;
}

/* The pids in a /proc that was mounted for another namespace are not ours. */
bool os_shows_process_states(void)
{
    long pid = 0;
    char state = '\0';

    return read_stat("self", &pid, &state) && pid == (long)getpid() && state == 'R';
}

enum process_state os_process_state(pid_t pid)
{
    long named = 0;
    char state = '\0';

    if (!read_stat(name_printf("%ld", (long)pid).text, &named, &state))
        return PROCESS_ABSENT;
    return state == 'T' ? PROCESS_STOPPED : state == 'Z' ? PROCESS_ZOMBIE : PROCESS_RUNNING;
}
