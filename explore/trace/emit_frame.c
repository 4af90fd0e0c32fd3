/* The fixed text of an emitted program. What a trace has no use for is left out. */
#include "emit.h"

#define ALWAYS (~0U)
#define TERMINAL_MOVES (ONLY(MOVE_KINDS) - ONLY(MOVE_ACQUIRE))

struct piece {
    unsigned kinds; /* that need it */
    const char *text;
};

static const struct piece declarations[] = {
    {ALWAYS,
     "enum { TTY1 = 20, TTY2, SHARED_FD, FIRST_PIPE };\n"
     "\n"
     "/* What each process has to tell, in memory that they all share. */\n"
     "static volatile struct process {\n"
     "    long pid, result, parent, group, session, foreground;\n"
     "    int done, error, waited_code, waited_status, was_sought, code, status, tostop;\n"
     "    unsigned long long caught, pending, blocked, ignored, handled;\n"
     "} *p;\n"
     "static int me, failures, orders[COUNT];\n"
     "\n"
     "#define PID(name) ((pid_t)p[name].pid)\n"
     "#define BIT(signal) (1ULL << (signal))\n"
     "#define HAS_STATUS(n, c, s) (!p[n].was_sought || (p[n].code == (c) && p[n].status == (s)))\n"
     "#define CHECK(truth) (void)((truth) || (failures++, puts(\"FAILED: \" #truth)))\n"
     "\n"
     "static _Noreturn void serve(int name);\n"},
    {ONLY(MOVE_EXEC), "static char *program;\n"},
    {TERMINAL_MOVES, "static int managers[2];\n"},
    {NEEDS_HANDLER, "\n"
                    "static void handler(int number)\n"
                    "{\n"
                    "    p[me].caught |= BIT(number);\n"
                    "}\n"},
    {ONLY(MOVE_SIGACTION), "\n"
                           "static int set_action(int number, void (*action)(int), int flags)\n"
                           "{\n"
                           "    struct sigaction settings;\n"
                           "\n"
                           "    memset(&settings, 0, sizeof settings);\n"
                           "    sigemptyset(&settings.sa_mask);\n"
                           "    settings.sa_handler = action;\n"
                           "    settings.sa_flags = flags;\n"
                           "    return sigaction(number, &settings, NULL);\n"
                           "}\n"},
    {ONLY(MOVE_BLOCK) | ONLY(MOVE_UNBLOCK), "\n"
                                            "static int set_mask(int how, int number)\n"
                                            "{\n"
                                            "    sigset_t set;\n"
                                            "\n"
                                            "    sigemptyset(&set);\n"
                                            "    sigaddset(&set, number);\n"
                                            "    return sigprocmask(how, &set, NULL);\n"
                                            "}\n"},
    {ONLY(MOVE_WAITPID),
     "\n"
     "static long call_waitpid(pid_t selection, int flags)\n"
     "{\n"
     "    int status = 0;\n"
     "    const pid_t pid = waitpid(selection, &status, flags);\n"
     "\n"
     "    p[me].waited_code = WIFEXITED(status) ? CLD_EXITED : WIFSIGNALED(status) ? CLD_KILLED\n"
     "        : WIFSTOPPED(status) ? CLD_STOPPED : CLD_CONTINUED;\n"
     "    p[me].waited_status = WIFEXITED(status) ? WEXITSTATUS(status)\n"
     "        : WIFSIGNALED(status) ? WTERMSIG(status)\n"
     "        : WIFSTOPPED(status) ? WSTOPSIG(status) : SIGCONT;\n"
     "    return pid;\n"
     "}\n"},
    {ONLY(MOVE_WAITID), "\n"
                        "static long call_waitid(idtype_t type, pid_t id, int flags)\n"
                        "{\n"
                        "    siginfo_t info;\n"
                        "\n"
                        "    memset(&info, 0, sizeof info);\n"
                        "    if (waitid(type, (id_t)id, &info, flags) == -1)\n"
                        "        return -1;\n"
                        "    p[me].waited_code = info.si_code;\n"
                        "    p[me].waited_status = info.si_status;\n"
                        "    return info.si_pid;\n"
                        "}\n"},
    {TERMINAL_MOVES, "\n"
                     "static int set_modes(int fd, tcflag_t tostop)\n"
                     "{\n"
                     "    struct termios modes;\n"
                     "\n"
                     "    if (tcgetattr(fd, &modes) == -1)\n"
                     "        return -1;\n"
                     "    modes.c_cflag &= ~(tcflag_t)CLOCAL;\n"
                     "    modes.c_lflag = ISIG | NOFLSH | tostop;\n"
                     "    modes.c_cc[VMIN] = 1;\n"
                     "    modes.c_cc[VTIME] = 0;\n"
                     "    return tcsetattr(fd, TCSANOW, &modes);\n"
                     "}\n"},
    {ONLY(MOVE_ACQUIRE),
     "\n"
     "static int acquire(int fd)\n"
     "{\n"
     "    const char *path = getenv(fd == TTY1 ? \"TTY1\" : \"TTY2\");\n"
     "\n"
     "    if (path == NULL || dup2(open(path, O_RDWR), fd) == -1 || dup2(fd, 0) == -1)\n"
     "        return -1;\n"
     "#ifdef TIOCSCTTY\n"
     "    ioctl(fd, TIOCSCTTY, 0);\n"
     "#endif\n"
     "    return set_modes(fd, 0);\n"
     "}\n"},
    {ALWAYS,
     "\n"
     "/* Tells what this process sees of itself and, collecting nothing, of its children. */\n"
     "static long look(void)\n"
     "{\n"
     "    struct sigaction action;\n"
     "    struct termios modes;\n"
     "    sigset_t pending, mask;\n"
     "\n"
     "    p[me].parent = getppid();\n"
     "    p[me].group = getpgrp();\n"
     "    p[me].session = getsid(0);\n"
     "    p[me].foreground = tcgetpgrp(STDIN_FILENO);\n"
     "    p[me].tostop = tcgetattr(STDIN_FILENO, &modes) == 0 && (modes.c_lflag & TOSTOP) != 0;\n"
     "    sigpending(&pending);\n"
     "    sigprocmask(SIG_BLOCK, NULL, &mask);\n"
     "    for (int n = 1; n < 32; n++) {\n"
     "        p[me].pending |= sigismember(&pending, n) == 1 ? BIT(n) : 0;\n"
     "        p[me].blocked |= sigismember(&mask, n) == 1 ? BIT(n) : 0;\n"
     "        if (sigaction(n, NULL, &action) == 0 && action.sa_handler != SIG_DFL)\n"
     "            *(action.sa_handler == SIG_IGN ? &p[me].ignored : &p[me].handled) |= BIT(n);\n"
     "    }\n"
     "#if defined WEXITED && defined WCONTINUED\n"
     "    for (int n = 0; n < COUNT; n++) {\n"
     "        siginfo_t info;\n"
     "\n"
     "        memset(&info, 0, sizeof info);\n"
     "        errno = 0;\n"
     "        if (waitid(P_PID, (id_t)PID(n), &info,\n"
     "                   WEXITED | WSTOPPED | WCONTINUED | WNOHANG | WNOWAIT) == 0) {\n"
     "            p[n].code = info.si_code;\n"
     "            p[n].status = info.si_status;\n"
     "        }\n"
     "        p[n].was_sought = errno != ENOSYS;\n"
     "    }\n"
     "#endif\n"
     "    return 0;\n"
     "}\n"},
};

static const struct piece driver[] = {
    {ALWAYS, "\n"
             "/* A process holds a lock while it lives, so that the clean-up hits no stranger. */\n"
             "static _Noreturn void serve(int name)\n"
             "{\n"
             "    struct flock lock = {.l_type = F_WRLCK, .l_start = name, .l_len = 1};\n"
             "    unsigned char number;\n"
             "\n"
             "    fcntl(SHARED_FD, F_SETLK, &lock);\n"
             "    me = name;\n"
             "    p[me].result = p[me].pid = getpid();\n"
             "    p[me].done = 1;\n"
             "    for (ssize_t count; (count = read(FIRST_PIPE + me, &number, 1)) != 0;) {\n"
             "        if (count == 1) {\n"
             "            p[me].result = take_step(number);\n"
             "            p[me].error = errno;\n"
             "            p[me].done = 1;\n"
             "        }\n"
             "    }\n"
             "    _exit(0);\n"
             "}\n"
             "\n"
             "static void settle(void)\n"
             "{\n"
             "    poll(NULL, 0, SETTLE_MILLISECONDS);\n"},
    {TERMINAL_MOVES, "    for (int n = 0; n < 2; n++) {\n"
                     "        char output[256];\n"
                     "\n"
                     "        if (read(managers[n], output, sizeof output) > 0)\n"
                     "            poll(NULL, 0, SETTLE_MILLISECONDS);\n"
                     "    }\n"},
    {ALWAYS, "}\n"
             "\n"
             "/* True if the process took the step and came back from it. Step 0 is look(). */\n"
             "static int step(int name, unsigned char number)\n"
             "{\n"
             "    p[name].done = 0;\n"
             "    if (write(orders[name], &number, 1) == 1)\n"
             "        settle();\n"
             "    return p[name].done;\n"
             "}\n"
             "\n"
             "static void need(int truth, const char *what)\n"
             "{\n"
             "    if (!truth) {\n"
             "        perror(what);\n"
             "        exit(2);\n"
             "    }\n"
             "}\n"},
    {ONLY(MOVE_READ) | ONLY(MOVE_KEY), "\n"
                                       "static void type(int fd, const char *key)\n"
                                       "{\n"
                                       "    if (write(managers[fd - TTY1], key, 1) == 1)\n"
                                       "        settle();\n"
                                       "}\n"},
    {ALWAYS,
     "\n"
     "/* Starts A as a session leader. After an exec, it goes on as the process that it was. */\n"
     "static void begin(int argc, char **argv)\n"
     "{\n"
     "    FILE *file = argc > 1 ? NULL : tmpfile();\n"
     "    sigset_t none;\n"
     "    int ends[2];\n"
     "\n"
     "    need(argc > 1 || (file != NULL && dup2(fileno(file), SHARED_FD) != -1 &&\n"
     "                      ftruncate(SHARED_FD, COUNT * sizeof *p) == 0), \"tmpfile\");\n"
     "    p = mmap(NULL, COUNT * sizeof *p, PROT_READ | PROT_WRITE, MAP_SHARED, SHARED_FD, 0);\n"
     "    need(p != MAP_FAILED, \"mmap\");\n"},
    {ONLY(MOVE_EXEC), "    program = argv[0];\n"},
    {ALWAYS, "    if (argc > 1)\n"
             "        serve(argv[1][0] - 'A');\n"
             "    for (int n = 0; n < COUNT; n++) {\n"
             "        need(pipe(ends) == 0 && dup2(ends[0], FIRST_PIPE + n) != -1, \"pipe\");\n"
             "        orders[n] = fcntl(ends[1], F_DUPFD, FIRST_PIPE + COUNT);\n"
             "        close(ends[0]);\n"
             "        close(ends[1]);\n"
             "    }\n"},
    {TERMINAL_MOVES,
     "    for (int n = 0; n < 2; n++) {\n"
     "        const int fd = managers[n] = posix_openpt(O_RDWR | O_NOCTTY);\n"
     "        const char *path = grantpt(fd) == 0 && unlockpt(fd) == 0 ? ptsname(fd) : NULL;\n"
     "\n"
     "        need(path != NULL && setenv(n == 0 ? \"TTY1\" : \"TTY2\", path, 1) == 0 &&\n"
     "             dup2(open(path, O_RDWR | O_NOCTTY), TTY1 + n) != -1 &&\n"
     "             set_modes(TTY1 + n, 0) == 0 && fcntl(fd, F_SETFL, O_NONBLOCK) != -1, \"pty\");\n"
     "    }\n"},
    {ALWAYS, "    if (fork() == 0) {\n"
             "        for (int n = 0; n < COUNT; n++)\n"
             "            close(orders[n]);\n"},
    {TERMINAL_MOVES, "        close(managers[0]);\n"
                     "        close(managers[1]);\n"},
    {ALWAYS, "        for (int n = 1; n < 32; n++)\n"
             "            signal(n, SIG_DFL);\n"
             "        sigemptyset(&none);\n"
             "        sigprocmask(SIG_SETMASK, &none, NULL);\n"
             "        setsid();\n"
             "        serve(A);\n"
             "    }\n"
             "    signal(SIGCHLD, SIG_IGN);\n"
             "    settle();\n"
             "    need(p[A].done, \"starting A\");\n"
             "}\n"
             "\n"
             "/* Its pid, or 0 once it has ended. */\n"
             "static pid_t living(int name)\n"
             "{\n"
             "    struct flock lock = {.l_type = F_WRLCK, .l_start = name, .l_len = 1};\n"
             "\n"
             "    fcntl(SHARED_FD, F_GETLK, &lock);\n"
             "    return lock.l_type != F_UNLCK && lock.l_pid > 1 ? lock.l_pid : 0;\n"
             "}\n"
             "\n"
             "static int end(void)\n"
             "{\n"
             "    for (int n = 0; n < COUNT; n++) {\n"
             "        const pid_t pid = living(n);\n"
             "\n"
             "        if (pid != 0)\n"
             "            kill(pid, SIGKILL);\n"
             "    }\n"
             "    puts(failures == 0 ? \"as POSIX says\" : \"not as POSIX says\");\n"
             "    return failures != 0;\n"
             "}\n"},
};

static void add_pieces(const struct piece *pieces, size_t count, unsigned kinds, struct text *out)
{
    for (size_t i = 0; i < count; i++) {
        if ((pieces[i].kinds & kinds) != 0)
            text_add(out, pieces[i].text);
    }
}

void emit_declarations(unsigned kinds, struct text *out)
{
    add_pieces(declarations, COUNT_OF(declarations), kinds, out);
}

void emit_driver(unsigned kinds, struct text *out)
{
    add_pieces(driver, COUNT_OF(driver), kinds, out);
}
