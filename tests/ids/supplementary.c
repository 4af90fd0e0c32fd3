#include "supplementary.h"

/* Some systems keep the effective group id in the first entry, so that one may come and go. */
static const gid_t test_groups[] = {GID_D + 1, GID_B, GID_D};

void join_test_groups(void)
{
#ifdef HAVE_SETGROUPS
    if (setgroups(COUNT_OF(test_groups), test_groups) == -1)
        skip("needs a root that may change its supplementary groups; that failed with %s",
             errno_name(errno).text);
#else
    skip("needs setgroups()");
#endif
}

struct group_list current_groups(void)
{
    struct group_list list;

    list.count = (int)SETUP(getgroups(COUNT_OF(list.gids), list.gids));
    return list;
}

static bool contains(const gid_t *gids, size_t count, gid_t gid)
{
    for (size_t i = 0; i < count; i++) {
        if (gids[i] == gid)
            return true;
    }
    return false;
}

void expect_test_groups(struct site site, struct group_list list, gid_t effective)
{
    begin_check(site, "the supplementary groups are unchanged");
    for (size_t i = 1; i < COUNT_OF(test_groups); i++) {
        if (!contains(list.gids, (size_t)list.count, test_groups[i]))
            unexpected("group %ld has gone from them", (long)test_groups[i]);
    }
    for (int i = 0; i < list.count; i++) {
        const gid_t gid = list.gids[i];

        if (gid != effective && !contains(test_groups, COUNT_OF(test_groups), gid))
            unexpected("group %ld has been added to them", (long)gid);
    }
    held(site);
}
