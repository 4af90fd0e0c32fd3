#include "session.h"

#include "../support/isolation.h"
#include "os/login.h"

static const char *login_name;
static const struct terminal *login_terminal;
static void (*login_body)(void);

static void add_user(struct text *database, const char *name, int uid, int gid)
{
    text_printf(database, "%s:x:%d:%d::/:/bin/sh\n", name, uid, gid);
}

void with_test_users(void (*body)(void))
{
    struct text database = {0};

    add_user(&database, "root", 0, 0);
    /* A careless search stops at an id that begins like UID_A, or at a group id equal to it. */
    add_user(&database, "pjcshort", UID_A / 10, UID_A);
    add_user(&database, FIRST_NAME, UID_A, GID_A);
    add_user(&database, SECOND_NAME, UID_A, GID_A);
    add_user(&database, OTHER_NAME, UID_B, GID_B);
    create_file("passwd", text_string(&database), 0644);
    text_free(&database);
    IN_MOUNT_NAMESPACE("login") {
        mount_over("passwd", "/etc/passwd");
        /* Login records live here, and so does the socket of any cache of the user database. */
        if (access("/var/run", F_OK) == 0)
            mount_empty("/var/run", 0);
        if (getpwnam(FIRST_NAME) == NULL)
            skip("needs a user database that is read from /etc/passwd");
        body();
    }
}

static void log_in(void)
{
    SETUP(setenv("LOGNAME", login_name, 1));
    if (os_record_login(login_name, UID_A, login_terminal->path) == -1)
        skip("needs to record a private login; that failed with %s", errno_name(errno).text);
    note("has logged in as %s on %s", login_name, login_terminal->path);
    if (getlogin() == NULL)
        skip("needs a getlogin() that finds a login recorded in one of the usual ways");
    login_body();
}

void with_login(const char *name, void (*body)(void))
{
    login_name = name;
    login_body = body;
    login_terminal = terminal_login();
    if (os_login_needs_files())
        with_test_users(log_in);
    else
        log_in();
}
