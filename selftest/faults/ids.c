/* Faults of the calls that change user and group ids. Most are the same for both kinds. */
#include "fault.h"

#include <sys/fsuid.h>
#include <sys/syscall.h>

#define KEEP ((id_t)-1)

enum kind {
    USER,
    GROUP
};

struct ids {
    id_t real;
    id_t effective;
    id_t saved;
};

static struct ids current(enum kind kind)
{
    struct ids ids;

    if (kind == USER)
        REAL(getresuid)(&ids.real, &ids.effective, &ids.saved);
    else
        REAL(getresgid)(&ids.real, &ids.effective, &ids.saved);
    return ids;
}

static int put(enum kind kind, id_t real, id_t effective, id_t saved)
{
    if (FAULT("ids-per-thread"))
        return (int)syscall(kind == USER ? SYS_setresuid : SYS_setresgid, real, effective, saved);
    return kind == USER ? REAL(setresuid)(real, effective, saved)
                        : REAL(setresgid)(real, effective, saved);
}

static bool is_privileged(void)
{
    return geteuid() == 0;
}

static bool is_held(struct ids ids, id_t id)
{
    return id == KEEP || id == ids.real || id == ids.effective || id == ids.saved;
}

/* What every call does last, once it has worked out the new ids. */
static int change(enum kind kind, id_t real, id_t effective, id_t saved)
{
    const struct ids old = current(kind);

    if (FAULT("privilege-by-real-id") && old.real != 0 &&
        !(is_held(old, real) && is_held(old, effective) && is_held(old, saved)))
        return fail_with(EPERM);
    const int result = put(kind, real, effective, saved);

    if (result == 0 && FAULT("access-by-real-id") && !is_privileged()) {
        setfsuid(getuid());
        setfsgid(getgid());
    }
    return result;
}

static int reported(int result)
{
    if (FAULT("id-refusal-hidden") && result == -1 && errno == EPERM)
        return 0;
    return swap_errno(FAULT("id-refusal-eacces"), result, EPERM, EACCES);
}

static void spoil_groups(void)
{
    if (FAULT("id-change-drops-groups") && is_privileged())
        setgroups(0, NULL);
}

static int set_id(enum kind kind, id_t id)
{
    const struct ids old = current(kind);

    spoil_groups();
    if (id == KEEP)
        return FAULT("id-minus-one-ignored") ? 0 : fail_with(EINVAL);
    if (FAULT("setgid-privilege-by-group") && kind == GROUP && old.effective != 0 &&
        !is_held(old, id))
        return fail_with(EPERM);
    if (is_privileged() && !(FAULT("setid-to-real-is-never-final") && id == old.real))
        return change(kind, id, id, FAULT("setid-keeps-saved") ? KEEP : id);
    if (FAULT("setid-accepts-effective") && id == old.effective)
        return 0;
    if (id != old.real && (id != old.saved || FAULT("setid-forgets-saved")))
        return fail_with(EPERM);
    return FAULT("setid-always-sets-all") ? change(kind, id, id, id) : change(kind, KEEP, id, KEEP);
}

static int set_effective_id(enum kind kind, id_t id)
{
    const bool moves_saved = (FAULT("seteid-is-setreid") && id != current(kind).real) ||
                             (FAULT("seteid-drops-saved") && !is_privileged());

    spoil_groups();
    if (id == KEEP)
        return FAULT("id-minus-one-ignored") ? 0 : fail_with(EINVAL);
    return change(kind, KEEP, id, moves_saved ? id : KEEP);
}

static bool may_take_as_real(enum kind kind, struct ids old, id_t id)
{
    if (is_privileged() || id == KEEP || id == old.real)
        return true;
    if (kind == USER)
        return !FAULT("setreuid-real-needs-privilege") && id == old.effective;
    return !FAULT("setregid-real-needs-privilege") && id == old.saved;
}

static int set_two_ids(enum kind kind, id_t real, id_t effective)
{
    const struct ids old = current(kind);
    bool moves_saved = real != KEEP || (effective != KEEP && effective != old.real);

    spoil_groups();
    if (FAULT("setreid-minus-one-means-real") && effective == KEEP)
        effective = old.real;
    if (FAULT("setreid-never-moves-saved") || FAULT("setreid-always-moves-saved"))
        moves_saved = FAULT("setreid-always-moves-saved");
    if (FAULT("setreid-forgets-saved") && !is_privileged() && effective == old.saved &&
        effective != old.real && effective != old.effective)
        return fail_with(EPERM);
    if (!may_take_as_real(kind, old, real)) {
        if (FAULT("setreid-half-done"))
            put(kind, KEEP, effective, KEEP);
        return fail_with(EPERM);
    }
    const id_t resulting = effective == KEEP ? old.effective : effective;

    return change(kind, real, effective, moves_saved ? resulting : KEEP);
}

static int set_three_ids(enum kind kind, id_t real, id_t effective, id_t saved)
{
    /* Cases take on their starting ids by giving all three. */
    if (real == KEEP)
        spoil_groups();
    if (FAULT("setresid-needs-privilege") && !is_privileged())
        return fail_with(EPERM);
    if (FAULT("setresid-saved-follows-effective") && saved == KEEP)
        saved = effective;
    if (FAULT("setresid-half-done") && !is_privileged() && !is_held(current(kind), saved))
        put(kind, real, effective, KEEP);
    return change(kind, real, effective, saved);
}

static int store_ids(enum kind kind, id_t *real, id_t *effective, id_t *saved)
{
    const struct ids ids = current(kind);
    const bool repeats_effective = FAULT("getresid-real-is-effective");

    *real = repeats_effective ? ids.effective : ids.real;
    *effective = ids.effective;
    *saved = ids.saved;
    return 0;
}

#define ID_CALLS(id, kind)                                                                         \
    int set##id(id_t wanted)                                                                       \
    {                                                                                              \
        return reported(set_id(kind, wanted));                                                     \
    }                                                                                              \
    int sete##id(id_t wanted)                                                                      \
    {                                                                                              \
        return reported(set_effective_id(kind, wanted));                                           \
    }                                                                                              \
    int setre##id(id_t real, id_t effective)                                                       \
    {                                                                                              \
        return reported(set_two_ids(kind, real, effective));                                       \
    }                                                                                              \
    int setres##id(id_t real, id_t effective, id_t saved)                                          \
    {                                                                                              \
        return reported(set_three_ids(kind, real, effective, saved));                              \
    }                                                                                              \
    int getres##id(id_t *real, id_t *effective, id_t *saved)                                       \
    {                                                                                              \
        return store_ids(kind, real, effective, saved);                                            \
    }

ID_CALLS(uid, USER)
ID_CALLS(gid, GROUP)

pid_t fork(void)
{
    const pid_t pid = REAL(fork)();

    if (pid == 0 && FAULT("fork-saved-from-effective")) {
        put(GROUP, KEEP, KEEP, getegid());
        put(USER, KEEP, KEEP, geteuid());
    }
    return pid;
}
