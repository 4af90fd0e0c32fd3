/* A known list of supplementary groups, for cases that show it to be kept. */
#ifndef PJC_SUPPLEMENTARY_H
#define PJC_SUPPLEMENTARY_H

#include "../support/identity.h"

struct group_list {
    gid_t gids[16];
    int count;
};

/* Set-up for root: joins GID_B and GID_D, and leaves every other group. */
void join_test_groups(void);
struct group_list current_groups(void);
/* The list is still that one, with or without the effective group id. */
void expect_test_groups(struct site site, struct group_list list, gid_t effective);
#define EXPECT_TEST_GROUPS() expect_test_groups(HERE, current_groups(), getegid())

#endif
