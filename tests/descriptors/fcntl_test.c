/* Descriptor flags and file status flags. */
#include "table.h"

/* Leaves a regular file, a directory and both ends of a pipe at 3 to 6. */
static int open_one_of_each_type(void)
{
    int ends[2];

    open_new_file("file", "", O_RDWR);
    SETUP(open(".", O_RDONLY));
    SETUP(pipe(ends));
    return 6;
}

static void expect_roundtrips(const int *flag_sets, size_t count)
{
    for (int fd = open_one_of_each_type(); fd >= 0; fd--) {
        const int status_flags = (int)SETUP(fcntl(fd, F_GETFL));

        for (size_t i = 0; i < count; i++) {
            EXPECT_OK(fcntl(fd, F_SETFD, flag_sets[i]));
            EXPECT_FD_FLAGS(fd, flag_sets[i]);
        }
        EXPECT_EQ(fcntl(fd, F_GETFL), status_flags);
    }
}

CASE("fcntl.cloexec-roundtrip")
{
    const int flag_sets[] = {FD_CLOEXEC, FD_CLOEXEC, 0, 0, FD_CLOEXEC};

    expect_roundtrips(flag_sets, COUNT_OF(flag_sets));
}

CASE("fcntl.clofork-roundtrip")
{
    const int flag_sets[] = {FD_CLOFORK, 0, FD_CLOFORK | FD_CLOEXEC, FD_CLOEXEC, FD_CLOFORK, 0};

    expect_roundtrips(flag_sets, COUNT_OF(flag_sets));
}

CASE("fcntl.flags-per-descriptor")
{
    const int original = open_new_file("file", "", O_RDWR);
    const int copy = SETUP_FD(dup(original));

    EXPECT_OK(fcntl(original, F_SETFD, every_descriptor_flag()));
    EXPECT_FD_FLAGS(copy, 0);
    EXPECT_OK(fcntl(copy, F_SETFD, every_descriptor_flag()));
    EXPECT_OK(fcntl(original, F_SETFD, 0));
    EXPECT_FD_FLAGS(copy, every_descriptor_flag());
}

CASE("fcntl.flags-per-descriptor/other-process")
{
    const int fd = open_new_file("file", "", O_RDWR);

    IN_CHILD("child") {
        EXPECT_OK(fcntl(fd, F_SETFD, every_descriptor_flag()));
    }
    EXPECT_FD_FLAGS(fd, 0);
}

CASE("fcntl.status-roundtrip")
{
    const int fd = open_new_file("file", "content", O_WRONLY);
    const int separate = SETUP_FD(open("file", O_WRONLY));

    set_descriptor_flags(fd, FD_CLOEXEC);
    EXPECT_OK(fcntl(fd, F_SETFL, O_APPEND));
    EXPECT_STATUS_FLAGS(fd, O_WRONLY | O_APPEND);
    EXPECT_STATUS_FLAGS(separate, O_WRONLY);

    context("with an access mode and creation flags in the argument");
    EXPECT_OK(fcntl(fd, F_SETFL, O_RDWR | O_CREAT | O_EXCL | O_TRUNC));
    EXPECT_STATUS_FLAGS(fd, O_WRONLY);
    EXPECT_FILE("file", "content");
    EXPECT_FD_FLAGS(fd, FD_CLOEXEC);
}

CASE("fcntl.ebadf")
{
    const int closed = open_new_file("file", "", O_RDWR);
    const int numbers[] = {closed, UNOPENED_FD, -1, INT_MAX};

    SETUP(close(closed));
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        const int fd = numbers[i];

        context("descriptor %d", fd);
        EXPECT_ERRNO(fcntl(fd, F_GETFD), EBADF);
        EXPECT_ERRNO(fcntl(fd, F_SETFD, FD_CLOEXEC), EBADF);
        EXPECT_ERRNO(fcntl(fd, F_GETFL), EBADF);
        EXPECT_ERRNO(fcntl(fd, F_SETFL, 0), EBADF);
        EXPECT_ERRNO(fcntl(fd, F_DUPFD, 0), EBADF);
        EXPECT_ERRNO(fcntl(fd, F_DUPFD_CLOEXEC, 0), EBADF);
    }
}
