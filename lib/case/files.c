#include "pjctest.h"

#include "case/journal.h"

static _Noreturn void give_up(const char *action, const char *object)
{
    begin_setup(HERE, "%s %s", action, object);
    unexpected("it failed with %s", errno_name(errno).text);
}

static int create(const char *path)
{
    const int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);

    if (fd == -1)
        give_up("creating", path);
    return fd;
}

/* The mode comes last, since writing may clear set-id bits. */
static void finish(int fd, const char *path, mode_t mode)
{
    if (fchmod(fd, mode) == -1 || close(fd) == -1)
        give_up("setting the mode of", path);
    if ((mode & S_IXUSR) != 0 && getuid() == geteuid() && access(path, X_OK) == -1 &&
        errno == EACCES)
        skip("needs a TMPDIR whose file system lets programs run");
}

void create_file(const char *path, const char *content, mode_t mode)
{
    const int fd = create(path);

    write_text(fd, content);
    finish(fd, path, mode);
}

void copy_file(const char *from, const char *to, mode_t mode)
{
    const int source = open(from, O_RDONLY);
    const int copy = create(to);
    char chunk[32768];
    ssize_t count = -1;

    while (source != -1 && (count = read(source, chunk, sizeof chunk)) > 0) {
        if (!write_fully(copy, chunk, (size_t)count))
            give_up("writing", to);
    }
    if (count == -1)
        give_up("reading", from);
    close(source);
    finish(copy, to, mode);
}

struct content read_to_end(int fd)
{
    struct content content = {.length = 0};

    while (content.length < sizeof content.text - 1) {
        const ssize_t count =
            read(fd, content.text + content.length, sizeof content.text - 1 - content.length);

        if (count == 0)
            break;
        if (count > 0)
            content.length += (size_t)count;
        else if (errno != EINTR)
            unexpected("read(%d) returned -1 with %s", fd, errno_name(errno).text);
    }
    return content;
}

struct content file_content(const char *path)
{
    const int fd = open(path, O_RDONLY);

    if (fd == -1)
        unexpected("opening %s failed with %s", path, errno_name(errno).text);
    const struct content content = read_to_end(fd);

    close(fd);
    return content;
}

void write_text(int fd, const char *text)
{
    if (!write_fully(fd, text, strlen(text)))
        give_up("writing to descriptor", name_printf("%d", fd).text);
}

bool is_open(int fd)
{
    return fcntl(fd, F_GETFD) != -1;
}

static struct path path_under(const char *directory, const char *middle, const char *name)
{
    struct path path;

    errno = directory == NULL ? ENOENT : ENAMETOOLONG;
    if (directory == NULL ||
        snprintf(path.text, sizeof path.text, "%s%s%s", directory, middle, name) >= PATH_SIZE)
        give_up("forming the path of", name);
    return path;
}

struct path scratch_path(const char *name)
{
    return path_under(getenv("PJCTEST_SCRATCH"), *name == '\0' ? "" : "/", name);
}

struct path helper_path(const char *name)
{
    const struct path path = path_under(settings.data_directory, "/helpers/", name);
    struct stat status;

    if (stat(path.text, &status) == -1)
        give_up("finding the helper", path.text);
    return path;
}

int make_private(int fd, bool close_on_exec)
{
    const int moved = move_fd_up(fd, FIRST_PRIVATE_FD, close_on_exec);

    if (moved == -1)
        give_up("fcntl(F_DUPFD) of descriptor", name_printf("%d", fd).text);
    return moved;
}
