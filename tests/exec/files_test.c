/* Descriptors and directory streams across fork and exec. */
#include "forms.h"

enum {
    HIGH_FD = 200
};

static int open_digits(const char *path, int flags)
{
    create_file(path, "0123456789", 0600);
    return SETUP_FD(open(path, flags));
}

static void set_descriptor_flag(int fd, int flag)
{
    SETUP(fcntl(fd, F_SETFD, flag));
}

static bool is_open_on(int fd, const char *path)
{
    struct stat opened;
    struct stat named;

    return fstat(fd, &opened) == 0 && stat(path, &named) == 0 && opened.st_dev == named.st_dev &&
           opened.st_ino == named.st_ino;
}

/* Past the first word of any bitmap, where the descriptor limit allows. */
static int duplicate_high(int fd)
{
    const int high = fcntl(fd, F_DUPFD, HIGH_FD);

    return high != -1 ? high : SETUP_FD(dup(fd));
}

CASE("fork.fd-table-copied")
{
    const int first = open_digits("first", O_RDONLY);
    const int gap = SETUP_FD(dup(first));
    const int second = open_digits("second", O_WRONLY);
    const int high = duplicate_high(first);
    const struct gate closed = gate_new();
    pid_t child;

    SETUP(close(gap));
    START_CHILD(child, "child") {
        gate_pass(closed);
        EXPECT(is_open_on(first, "first"), "the descriptor that the parent closed is open here");
        EXPECT(is_open_on(second, "second"), "descriptor %d is open on its file", second);
        EXPECT(is_open_on(high, "first"), "descriptor %d is open on its file", high);
        EXPECT(!is_open(gap), "descriptor %d, closed before the fork, is closed", gap);
        SETUP(close(second));
        SETUP(dup2(high, gap));
    }
    SETUP(close(first));
    gate_open(closed);
    join_child(child);
    EXPECT_EQ(write(second, "x", 1), 1);
    EXPECT(!is_open(gap), "the descriptor that the child made is not open in the parent");
}

CASE("fork.fd-table-copied/pipe-ends-counted")
{
    const struct gate finish = gate_new();
    int ends[2];
    pid_t child;
    char byte;

    SETUP(pipe(ends));
    START_CHILD(child, "child") {
        gate_pass(finish);
    }
    SETUP(close(ends[1]));
    EXPECT(!wait_readable(ends[0], 0), "the child's write end holds off the end of the file");
    gate_open(finish);
    join_child(child);
    EXPECT(wait_readable(ends[0], 0), "the end of the file comes with the child's end");
    EXPECT_EQ(read(ends[0], &byte, 1), 0);
}

CASE("fork.fd-offset-shared")
{
    const int fd = open_digits("file", O_RDWR);
    const int bystander = SETUP_FD(open("file", O_RDONLY));
    const struct gate moved = gate_new();
    char bytes[2];
    pid_t child;

    SETUP(lseek(fd, 1, SEEK_SET));
    IN_CHILD("reader") {
        EXPECT_EQ(lseek(fd, 0, SEEK_CUR), 1);
        SETUP(read(fd, bytes, sizeof bytes));
    }
    EXPECT_EQ(lseek(fd, 0, SEEK_CUR), 3);
    START_CHILD(child, "writer") {
        gate_pass(moved);
        write_text(fd, "c");
    }
    write_text(fd, "p");
    gate_open(moved);
    join_child(child);
    EXPECT_STR(file_content("file").text, "012pc56789");
    IN_CHILD("seeker") {
        SETUP(lseek(fd, 8, SEEK_SET));
    }
    EXPECT_EQ(lseek(fd, 0, SEEK_CUR), 8);
    EXPECT_EQ(lseek(bystander, 0, SEEK_CUR), 0);
}

static void expect_status_flag_shared(int fd, int flag)
{
    const struct gate cleared = gate_new();
    pid_t child;

    IN_CHILD("first child") {
        SETUP(fcntl(fd, F_SETFL, flag));
    }
    EXPECT_EQ(fcntl(fd, F_GETFL) & flag, flag);
    START_CHILD(child, "second child") {
        gate_pass(cleared);
        EXPECT_EQ(fcntl(fd, F_GETFL) & flag, 0);
    }
    SETUP(fcntl(fd, F_SETFL, 0));
    gate_open(cleared);
    join_child(child);
}

CASE("fork.fd-status-flags-shared")
{
    expect_status_flag_shared(open_digits("file", O_WRONLY), O_APPEND);
}

CASE("fork.fd-status-flags-shared/pipe")
{
    int ends[2];

    SETUP(pipe(ends));
    expect_status_flag_shared(ends[0], O_NONBLOCK);
}

CASE("fork.fd-cloexec-copied")
{
    const int marked = open_digits("file", O_RDONLY);
    const int plain = open_digits("other", O_RDONLY);
    const int high = duplicate_high(marked);

    set_descriptor_flag(marked, FD_CLOEXEC);
    set_descriptor_flag(high, FD_CLOEXEC);
    IN_CHILD("child") {
        EXPECT_EQ(fcntl(marked, F_GETFD), FD_CLOEXEC);
        EXPECT_EQ(fcntl(high, F_GETFD), FD_CLOEXEC);
        EXPECT_EQ(fcntl(plain, F_GETFD), 0);
        set_descriptor_flag(marked, 0);
        set_descriptor_flag(plain, FD_CLOEXEC);
    }
    EXPECT_EQ(fcntl(marked, F_GETFD), FD_CLOEXEC);
    EXPECT_EQ(fcntl(plain, F_GETFD), 0);
}

CASE("fork.fd-clofork-closed")
{
    const int marked = open_digits("file", O_RDONLY);
    const int plain = SETUP_FD(dup(marked));
    const int unmarked_again = SETUP_FD(dup(marked));
    const int both = duplicate_high(marked);

    set_descriptor_flag(marked, FD_CLOFORK);
    set_descriptor_flag(both, FD_CLOFORK | FD_CLOEXEC);
    set_descriptor_flag(unmarked_again, FD_CLOFORK);
    set_descriptor_flag(unmarked_again, 0);
    IN_CHILD("child") {
        EXPECT_ERRNO(fcntl(marked, F_GETFD), EBADF);
        EXPECT_ERRNO(fcntl(both, F_GETFD), EBADF);
        EXPECT_EQ(fcntl(plain, F_GETFD), 0);
        EXPECT_EQ(fcntl(unmarked_again, F_GETFD), 0);
    }
    EXPECT_EQ(fcntl(marked, F_GETFD), FD_CLOFORK);
    EXPECT_EQ(fcntl(both, F_GETFD), FD_CLOFORK | FD_CLOEXEC);
}

static DIR *open_directory_of_three(void)
{
    SETUP(mkdir("directory", 0700));
    for (int i = 0; i < 3; i++)
        create_file(name_printf("directory/file%d", i).text, "", 0600);
    DIR *stream = opendir("directory");

    if (stream == NULL)
        unexpected("opendir() failed with %s", errno_name(errno).text);
    return stream;
}

static int count_files_left(DIR *stream)
{
    int count = 0;

    for (const struct dirent *entry; (entry = readdir(stream)) != NULL;)
        count += entry->d_name[0] != '.';
    return count;
}

/* Only one of the two processes may go on reading a stream. */
CASE("fork.dir-stream-copied")
{
    DIR *stream = open_directory_of_three();

    IN_CHILD("child that closes") {
        EXPECT_OK(closedir(stream));
    }
    IN_CHILD("child that reads") {
        EXPECT_EQ(count_files_left(stream), 3);
        rewinddir(stream);
        EXPECT_EQ(count_files_left(stream), 3);
    }
    EXPECT_OK(closedir(stream));
}

CASE("fork.dir-stream-position")
{
    DIR *stream = open_directory_of_three();

    IN_CHILD("child") {
        SETUP_THAT(count_files_left(stream) == 3, "the child reads the directory");
    }
    observe("after the child has read every entry, the parent %s",
            count_files_left(stream) == 3 ? "still reads them all" : "misses them");
    closedir(stream);
}

/* The arguments end at the first 0. */
STEP(expect_open_on_file)
{
    for (; *arg != 0; arg++) {
        EXPECT(is_open_on(*arg, "file"), "descriptor %d is still open on its file", *arg);
        EXPECT_EQ(fcntl(*arg, F_GETFD), 0);
    }
    return 0;
}

CASE("exec.fd.kept")
{
    const int marked = open_digits("file", O_RDONLY | O_CLOEXEC);
    const int copy_of_marked = SETUP_FD(dup(marked));
    const int plain = SETUP_FD(open("file", O_WRONLY));
    const int unmarked_again = SETUP_FD(open("file", O_RDONLY | O_CLOEXEC));
    const int high = duplicate_high(plain);

    set_descriptor_flag(unmarked_again, 0);
    SETUP_THAT(fcntl(copy_of_marked, F_GETFD) == 0, "dup() clears FD_CLOEXEC");
    SETUP_THAT(fcntl(unmarked_again, F_GETFD) == 0, "F_SETFD clears FD_CLOEXEC");
    for (int form = 0; next_form(&form, ALL_FORMS);) {
        IN_CHILD("child") {
            exec_into(form, CONTINUATION(expect_open_on_file, copy_of_marked, plain, unmarked_again,
                                         high));
        }
    }
}

STEP(write_to_each)
{
    for (; *arg != 0; arg++)
        EXPECT_EQ(write(*arg, "x", 1), 1);
    return 0;
}

CASE("exec.fd.kept/pipe-and-unlinked-file")
{
    const int file = open_digits("file", O_WRONLY);
    int ends[2];

    SETUP(unlink("file"));
    SETUP(pipe(ends));
    IN_CHILD("child") {
        exec_into(EXECV, CONTINUATION(write_to_each, file, ends[1]));
    }
    close(ends[1]);
    EXPECT_STR(read_to_end(ends[0]).text, "x");
}

/* Start-up code may have reused the number, so what counts is the file behind it. */
STEP(expect_closed)
{
    for (; *arg != 0; arg++)
        EXPECT(!is_open_on(*arg, "file") && !is_open_on(*arg, "directory"),
               "descriptor %d is closed", *arg);
    return 0;
}

CASE("exec.fd.cloexec-closed")
{
    const int by_open = open_digits("file", O_RDONLY | O_CLOEXEC);
    const int plain = SETUP_FD(dup(by_open));
    const int by_setfd = SETUP_FD(dup(plain));
    const int neighbour = SETUP_FD(dup(plain));
    const int high = duplicate_high(plain);

    set_descriptor_flag(by_setfd, FD_CLOEXEC);
    set_descriptor_flag(neighbour, FD_CLOEXEC);
    set_descriptor_flag(high, FD_CLOEXEC);
    for (int form = 0; next_form(&form, ALL_FORMS);) {
        IN_CHILD("child") {
            exec_into(form, CONTINUATION(expect_closed, by_open, by_setfd, neighbour, high));
        }
    }
    EXPECT(is_open(by_open), "the parent's descriptor is still open");
}

/* Launchers learn in this way that an exec has succeeded. */
CASE("exec.fd.cloexec-closed/end-of-file")
{
    int ends[2];
    char byte;

    SETUP(pipe(ends));
    set_descriptor_flag(ends[1], FD_CLOEXEC);
    struct actor *child = start_actor(SELF, "child");

    SETUP(close(ends[1]));
    actor_exec(child);
    EXPECT(wait_readable(ends[0], 0), "the end of the file comes with the child's exec");
    EXPECT_EQ(read(ends[0], &byte, 1), 0);
}

STEP(expect_descriptions)
{
    const int appending = arg[0];
    const int reading = arg[1];
    const int pipe_end = arg[2];

    EXPECT_EQ(fcntl(appending, F_GETFL) & (O_ACCMODE | O_APPEND), O_WRONLY | O_APPEND);
    EXPECT_EQ(fcntl(reading, F_GETFL) & (O_ACCMODE | O_APPEND), O_RDONLY);
    EXPECT_EQ(fcntl(pipe_end, F_GETFL) & O_NONBLOCK, O_NONBLOCK);
    EXPECT_EQ(lseek(reading, 0, SEEK_CUR), 4);
    SETUP(lseek(reading, 7, SEEK_SET));
    return 0;
}

CASE("exec.fd.description-kept")
{
    const int appending = open_digits("file", O_WRONLY | O_APPEND);
    const int reading = SETUP_FD(open("file", O_RDONLY));
    int ends[2];

    SETUP(pipe(ends));
    SETUP(fcntl(ends[0], F_SETFL, O_NONBLOCK));
    for (int form = 0; next_form(&form, NAMING_FORMS);) {
        SETUP(lseek(reading, 4, SEEK_SET));
        IN_CHILD("child") {
            exec_into(form, CONTINUATION(expect_descriptions, appending, reading, ends[0]));
        }
        EXPECT_EQ(lseek(reading, 0, SEEK_CUR), 7);
    }
}

STEP(expect_clofork)
{
    EXPECT_EQ(fcntl(arg[0], F_GETFD), FD_CLOFORK);
    return 0;
}

CASE("exec.fd.clofork-kept")
{
    const int fd = open_digits("file", O_RDONLY);

    for (int form = 0; next_form(&form, ALL_FORMS);) {
        IN_CHILD("child") {
            set_descriptor_flag(fd, FD_CLOFORK);
            exec_into(form, CONTINUATION(expect_clofork, fd));
        }
    }
}

STEP(observe_standard_descriptors)
{
    for (int fd = 0; fd <= STDERR_FILENO; fd++) {
        EXPECT(!is_open_on(fd, "file"), "descriptor %d is not open on its old file", fd);
        observe("%d is %s", fd, is_open(fd) ? "reopened" : "closed");
    }
    return 0;
}

CASE("exec.fd.std-reopened")
{
    IN_CHILD("child") {
        SETUP(dup2(open_digits("file", O_WRONLY), STDOUT_FILENO));
        set_descriptor_flag(STDOUT_FILENO, FD_CLOEXEC);
        SETUP(close(STDIN_FILENO));
        SETUP(close(STDERR_FILENO));
        exec_into(EXECV, CONTINUATION(observe_standard_descriptors));
    }
}

CASE("exec.dir-streams-closed")
{
    DIR *stream = open_directory_of_three();
    const int fd = dirfd(stream);

    if (fd == -1)
        skip("needs directory streams that are built on descriptors");
    for (int form = 0; next_form(&form, KERNEL_FORMS);) {
        IN_CHILD("child") {
            exec_into(form, CONTINUATION(expect_closed, fd));
        }
    }
    closedir(stream);
}
