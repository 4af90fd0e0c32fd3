/*
 * Prints its real, effective and saved user ids, the same group ids, and its supplementary groups,
 * as numbers on one line. Cases make set-id copies of it, so it takes no input and does no more.
 */
#include "../tests/support/test_ids.h"

#include <stdio.h>
#include <unistd.h>

int main(void)
{
    gid_t groups[16];
    const int count = getgroups(COUNT_OF(groups), groups);

    printf("%ld %ld %ld %ld %ld %ld", (long)getuid(), (long)geteuid(), (long)saved_id(USER_IDS),
           (long)getgid(), (long)getegid(), (long)saved_id(GROUP_IDS));
    for (int i = 0; i < count; i++)
        printf(" %ld", (long)groups[i]);
    return printf("\n") < 0 || fflush(stdout) != 0;
}
