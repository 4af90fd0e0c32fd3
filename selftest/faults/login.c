/* Faults in finding the login name and a user's entry. */
#include "fault.h"

enum {
    NAME_SIZE = 256
};

static int find_name(char name[static NAME_SIZE])
{
    const int error = REAL(getlogin_r)(name, NAME_SIZE);
    const struct passwd *caller = FAULT("getlogin-names-real-user") ? getpwuid(getuid()) : NULL;
    const char *variable = FAULT("getlogin-trusts-environment") ? getenv("LOGNAME") : NULL;

    if (caller != NULL || variable != NULL) {
        snprintf(name, NAME_SIZE, "%s", caller != NULL ? caller->pw_name : variable);
        return 0;
    }
    return FAULT("getlogin-needs-input-terminal") && !isatty(STDIN_FILENO) ? ENOTTY : error;
}

char *getlogin(void)
{
    static char name[NAME_SIZE];

    errno = find_name(name);
    return errno == 0 ? name : NULL;
}

int getlogin_r(char *buffer, size_t size)
{
    char name[NAME_SIZE];
    const int error = find_name(name);

    if (error != 0)
        return error;
    const size_t length = strlen(name);

    if (FAULT("getlogin-r-truncates")) {
        snprintf(buffer, size, "%s", name);
        return 0;
    }
    if (size < length + (FAULT("getlogin-r-wants-spare-byte") ? 2 : 1))
        return FAULT("getlogin-r-returns-minus-one") ? fail_with(ERANGE) : ERANGE;
    memcpy(buffer, name, length + !FAULT("getlogin-r-unterminated"));
    return 0;
}

struct passwd *getpwuid(uid_t uid)
{
    struct passwd *entry;

    if (!FAULT("getpwuid-matches-group-too"))
        return REAL(getpwuid)(uid);
    setpwent();
    while ((entry = getpwent()) != NULL && entry->pw_uid != uid && entry->pw_gid != uid)
        continue;
    return entry;
}
