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
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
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
