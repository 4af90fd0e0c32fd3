/* Making a pseudo-terminal: posix_openpt(), grantpt(), unlockpt() and ptsname(). */
#include "support.h"

/* The harness's own way of opening one skips the case on a system that has none. */
static void require_pseudo_terminals(void)
{
    terminal_open();
}

static int open_manager(void)
{
    require_pseudo_terminals();
    return SETUP_FD(posix_openpt(O_RDWR | O_NOCTTY));
}

static int open_unlocked_manager(void)
{
    const int manager = open_manager();

    SETUP(grantpt(manager));
    SETUP(unlockpt(manager));
    return manager;
}

static int closed_manager(void)
{
    const int manager = open_manager();

    SETUP(close(manager));
    return manager;
}

static struct name subsidiary_name(int manager)
{
    const char *name = NULL;

    SETUP_THAT((name = ptsname(manager)) != NULL, "ptsname() gives a name");
    return name_printf("%s", name == NULL ? "" : name);
}

/* The texts suit whatever modes a new terminal has. */
static void expect_paired(int manager, const char *path)
{
    const struct terminal tty = {.manager = manager,
                                 .fd = (int)EXPECT_OK(open(path, O_RDWR | O_NOCTTY))};

    EXPECT_EQ(write(tty.fd, "out", 3), 3);
    EXPECT_RECEIVED(&tty, "out");
    EXPECT_EQ(write(manager, "in\n", 3), 3);
    EXPECT_READS(SELF, tty.fd, "in\n");
}

CASE("pty.openpt")
{
    require_pseudo_terminals();
    const int manager = (int)EXPECT_OK(posix_openpt(O_RDWR));

    EXPECT_EQ(fcntl(manager, F_GETFL) & (O_ACCMODE | O_NONBLOCK), O_RDWR);
    EXPECT_EQ(fcntl(manager, F_GETFD), 0);
    SETUP(grantpt(manager));
    SETUP(unlockpt(manager));
    expect_paired(manager, subsidiary_name(manager).text);
}

CASE("pty.openpt/lowest-descriptor")
{
    require_pseudo_terminals();
    const int gap = SETUP_FD(dup(STDIN_FILENO));
    const int above = SETUP_FD(dup(STDIN_FILENO));

    SETUP(close(gap));
    SETUP(close(STDIN_FILENO));

    EXPECT_EQ(posix_openpt(O_RDWR | O_NOCTTY), STDIN_FILENO);
    EXPECT_EQ(posix_openpt(O_RDWR | O_NOCTTY), gap);
    EXPECT_EQ(posix_openpt(O_RDWR | O_NOCTTY), above + 1);
}

CASE("pty.openpt-noctty")
{
    require_pseudo_terminals();
    const int manager = (int)EXPECT_OK(posix_openpt(O_RDWR | O_NOCTTY));

    SETUP(grantpt(manager));
    SETUP(unlockpt(manager));
    const int fd = open_descriptor_in(SELF, subsidiary_name(manager).text, O_RDWR | O_NOCTTY);

    EXPECT_NO_TERMINAL(SELF, fd);
}

CASE("pty.openpt-cloexec")
{
    require_pseudo_terminals();
    const int manager = (int)EXPECT_OK(posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC));
    struct actor *child = start_actor(SELF, "child");

    EXPECT_EQ(fcntl(manager, F_GETFD), FD_CLOEXEC);
    actor_exec(child);
    EXPECT_ERRNO(CALL(child, close, manager), EBADF);
}

CASE("pty.openpt-clofork")
{
    require_pseudo_terminals();
    const int manager = (int)EXPECT_OK(posix_openpt(O_RDWR | O_NOCTTY | O_CLOFORK));

    EXPECT_EQ(fcntl(manager, F_GETFD), FD_CLOFORK);
    IN_CHILD("child") {
        EXPECT(!is_open(manager), "the child lacks the descriptor");
    }
}

CASE("pty.openpt-emfile")
{
    int last = -1;

    require_pseudo_terminals();
    for (int fd; (fd = dup(STDIN_FILENO)) != -1;)
        last = fd;
    SETUP_THAT(errno == EMFILE, "dup() fills the descriptor table");

    EXPECT_ERRNO(posix_openpt(O_RDWR | O_NOCTTY), EMFILE);
    SETUP(close(last));
    EXPECT_EQ(posix_openpt(O_RDWR | O_NOCTTY), last);
}

static struct stat status_after_grantpt(void)
{
    const int manager = open_manager();
    struct stat status;

    EXPECT_EQ(grantpt(manager), 0);
    SETUP(unlockpt(manager));
    SETUP(stat(subsidiary_name(manager).text, &status));
    return status;
}

static void expect_granted_to_real_uid(void)
{
    const uid_t owner = status_after_grantpt().st_uid;

    EXPECT_EQ(owner, getuid());
}

CASE("pty.grantpt-owner")
{
    expect_granted_to_real_uid();
}

CASE("pty.grantpt-owner/after-setuid", .needs = NEEDS_ROOT)
{
    leave_root_behind(SELF);
    expect_granted_to_real_uid();
}

CASE("pty.grantpt-owner/effective-differs", .needs = NEEDS_ROOT)
{
    if (setreuid(UNPRIVILEGED_UID, 0) == -1)
        skip("needs a second user id; setreuid() gave %s", errno_name(errno).text);
    expect_granted_to_real_uid();
}

CASE("pty.grantpt-mode")
{
    umask(077);
    const unsigned mode = status_after_grantpt().st_mode & 0777;

    EXPECT_NAMED("the subsidiary's mode", name_printf("%04o", mode), name_printf("0620"));
}

static struct name verdict_name(int result)
{
    return result == -1 ? errno_name(errno) : name_printf("success");
}

CASE("pty.grant-unlock-bad-fd")
{
    const int file = open_descriptor_in(SELF, "/dev/null", O_RDWR);
    const int closed = closed_manager();
    const struct name grant_closed = verdict_name(grantpt(closed));
    const struct name grant_file = verdict_name(grantpt(file));
    const struct name unlock_closed = verdict_name(unlockpt(closed));
    const struct name unlock_file = verdict_name(unlockpt(file));

    observe("for a closed descriptor and /dev/null, grantpt gives %s and %s, unlockpt %s and %s",
            grant_closed.text, grant_file.text, unlock_closed.text, unlock_file.text);
}

CASE("pty.unlockpt")
{
    const int manager = open_manager();

    SETUP(grantpt(manager));

    EXPECT_EQ(unlockpt(manager), 0);
    expect_paired(manager, subsidiary_name(manager).text);
}

CASE("pty.unlockpt/twice")
{
    const int manager = open_unlocked_manager();

    EXPECT_EQ(unlockpt(manager), 0);
    expect_paired(manager, subsidiary_name(manager).text);
}

CASE("pty.locked")
{
    const int manager = open_manager();

    SETUP(grantpt(manager));
    const char *name = ptsname(manager);

    if (name == NULL)
        observe("ptsname gives no name yet");
    else
        observe("open gives %s", verdict_name(open(name, O_RDWR | O_NOCTTY | O_NONBLOCK)).text);
}

/* The first name is asked for when a newer manager exists, and the second through a duplicate. */
static void expect_names_paired(struct name (*name_of)(int manager))
{
    const int first = open_unlocked_manager();
    const int second = open_unlocked_manager();
    const struct name first_name = name_of(first);
    const struct name second_name = name_of(SETUP_FD(dup(second)));

    EXPECT(strcmp(first_name.text, second_name.text) != 0, "two managers give different names");
    expect_paired(first, first_name.text);
    expect_paired(second, second_name.text);
}

static struct name name_by_ptsname(int manager)
{
    const char *name = NULL;

    EXPECT((name = ptsname(manager)) != NULL, "ptsname() gives a name");
    return name_printf("%s", name == NULL ? "" : name);
}

static struct name name_by_ptsname_r(int manager)
{
    struct name name;

    memset(name.text, '#', sizeof name.text);
    EXPECT_RETURNS_ERROR(ptsname_r(manager, name.text, sizeof name.text), 0);
    EXPECT(memchr(name.text, '\0', sizeof name.text) != NULL, "the name is terminated");
    return name;
}

CASE("pty.ptsname")
{
    expect_names_paired(name_by_ptsname);
}

CASE("pty.ptsname-r")
{
    expect_names_paired(name_by_ptsname_r);
}

CASE("pty.ptsname-r/exact-fit")
{
    const int manager = open_unlocked_manager();
    const struct name expected = subsidiary_name(manager);
    char name[sizeof expected.text] = "";

    EXPECT_RETURNS_ERROR(ptsname_r(manager, name, strlen(expected.text) + 1), 0);
    EXPECT_STR(name, expected.text);
}

CASE("pty.ptsname-bad-fd")
{
    const int manager = open_unlocked_manager();

    subsidiary_name(manager);
    SETUP(close(manager));

    EXPECT(ptsname(manager) == NULL, "ptsname() of a closed descriptor is a null pointer");
    EXPECT(ptsname(-1) == NULL, "ptsname(-1) is a null pointer");
}

CASE("pty.ptsname-r-erange")
{
    const int manager = open_unlocked_manager();
    const size_t sizes[] = {strlen(subsidiary_name(manager).text), 1, 0};
    char name[sizeof(struct name)];

    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        context("room for %zu bytes", sizes[i]);
        memset(name, '#', sizeof name);
        EXPECT_RETURNS_ERROR(ptsname_r(manager, name, sizes[i]), ERANGE);
        EXPECT(name[sizes[i]] == '#', "the byte past the buffer is untouched");
    }
}

CASE("pty.ptsname-r-ebadf")
{
    const int closed = closed_manager();
    char name[PATH_SIZE];

    EXPECT_RETURNS_ERROR(ptsname_r(closed, name, sizeof name), EBADF);
    EXPECT_RETURNS_ERROR(ptsname_r(-1, name, sizeof name), EBADF);
}

CASE("pty.ptsname-r-einval")
{
    const int manager = open_unlocked_manager();
    /* Hidden from the compiler, since some headers declare that the argument is never null. */
    char *volatile null_name = NULL;

    /* NOLINTNEXTLINE(clang-analyzer-core.NonNullParamChecker) */
    EXPECT_RETURNS_ERROR(ptsname_r(manager, null_name, PATH_SIZE), EINVAL);
}
