/* Files in the scratch directory, where a case starts, and the helper programs. All are set-up. */
#ifndef PJC_FILES_H
#define PJC_FILES_H

#include "common/base.h"

#include <sys/types.h>

struct path {
    char text[PATH_SIZE];
};

/* Up to 4095 bytes, terminated. */
struct content {
    char text[4096];
    size_t length;
};

/* Makes the file with exactly this mode, whatever the umask. */
void create_file(const char *path, const char *content, mode_t mode);
void copy_file(const char *from, const char *to, mode_t mode);
struct content file_content(const char *path);
struct content read_to_end(int fd);
void write_text(int fd, const char *text);
bool is_open(int fd);
/* A check: umask(next) returns `expected`. */
#define EXPECT_UMASK(next, expected)                                                               \
    EXPECT_NAMED("the umask", name_printf("%04o", (unsigned)umask(next) & 0777),                   \
                 name_printf("%04o", (unsigned)(expected)))

/*
 * Absolute paths. Only the suite's user can follow them: the scratch directory, of mode 0777, lies
 * in one of mode 0700. After changing ids, use relative paths and a copy_file() of the helper.
 */
struct path scratch_path(const char *name);
struct path helper_path(const char *name);

/* Renumbers a descriptor out of the range that cases use. */
int make_private(int fd, bool close_on_exec);

#endif
