/* A login that only the processes of one case can see. */
#ifndef PJC_SESSION_H
#define PJC_SESSION_H

#include "../support/identity.h"

/* The private user database has these. The first two share UID_A, and the third has UID_B. */
#define FIRST_NAME "pjcfirst"
#define SECOND_NAME "pjcalias"
#define OTHER_NAME "pjcother"

/* Runs `body` in a child that sees the private user database in place of the system's. */
void with_test_users(void (*body)(void));
/*
 * Runs `body` as root in a session that has a terminal on descriptors 0, 1 and 2, and on which
 * UID_A has logged in under this name. A getlogin() that finds no login there skips the case.
 */
void with_login(const char *name, void (*body)(void));

#endif
