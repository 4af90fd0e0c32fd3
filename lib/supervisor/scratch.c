#include "supervisor/scratch.h"

#include "common/io.h"
#include "common/text.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *temporary_directory(void)
{
    const char *chosen = getenv("TMPDIR");

    return chosen == NULL || *chosen == '\0' ? "/tmp" : chosen;
}

bool make_private_directory(char path[static PATH_SIZE])
{
    /* Resolved, so that a case can compare the path with what getcwd() gives. */
    char *parent = realpath(temporary_directory(), NULL);
    unsigned long salt = (unsigned long)(monotonic_seconds() * 1000) % 100000;
    bool made = false;

    for (int attempt = 0; parent != NULL && attempt < 100; attempt++, salt++) {
        errno = ENAMETOOLONG;
        made = snprintf(path, PATH_SIZE, "%s/pjctest.%ld.%lu", parent, (long)getpid(), salt) <
                   PATH_SIZE / 2 &&
               mkdir(path, 0700) == 0;
        if (made || errno != EEXIST)
            break;
    }
    const int saved_errno = errno;

    free(parent);
    errno = saved_errno;
    return made;
}

static bool is_dot_or_dot_dot(const char *name)
{
    return strcmp(name, ".") == 0 || strcmp(name, "..") == 0;
}

static bool remove_within(const char *path, dev_t device)
{
    struct stat status;

    if (lstat(path, &status) == -1)
        return errno == ENOENT;
    if (!S_ISDIR(status.st_mode))
        return unlink(path) == 0;
    if (status.st_dev != device)
        return false;
    chmod(path, 0700);
    DIR *directory = opendir(path);
    struct text child = {0};

    for (const struct dirent *entry; directory != NULL && (entry = readdir(directory)) != NULL;) {
        if (is_dot_or_dot_dot(entry->d_name))
            continue;
        text_clear(&child);
        text_printf(&child, "%s/%s", path, entry->d_name);
        remove_within(child.bytes, device);
    }
    if (directory != NULL)
        closedir(directory);
    text_free(&child);
    return rmdir(path) == 0;
}

bool remove_tree(const char *path)
{
    struct stat status;

    if (rmdir(path) == 0)
        return true;
    if (lstat(path, &status) == -1)
        return errno == ENOENT;
    return remove_within(path, status.st_dev);
}

static bool is_pristine(const char *path)
{
    struct stat status;
    size_t entries = 0;

    if (lstat(path, &status) == -1 || !S_ISDIR(status.st_mode) ||
        (status.st_mode & 07777) != 0777 || status.st_uid != geteuid() ||
        status.st_gid != getegid())
        return false;
    DIR *directory = opendir(path);

    if (directory == NULL)
        return false;
    for (const struct dirent *entry; entries == 0 && (entry = readdir(directory)) != NULL;)
        entries += !is_dot_or_dot_dot(entry->d_name);
    closedir(directory);
    return entries == 0;
}

bool make_open_directory(const char *path)
{
    if (mkdir(path, 0777) == -1)
        return false;
    /* The parent may have handed down its group and set-group-ID bit. */
    if (chown(path, (uid_t)-1, getegid()) == 0)
        chmod(path, 0777);
    return true;
}

bool renew_directory(const char *path)
{
    return is_pristine(path) || (remove_tree(path) && make_open_directory(path));
}
