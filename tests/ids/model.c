#include "model.h"

/* In this order, a request has the least permission of its parts. */
enum permission {
    FORBIDDEN,
    OPEN,
    PERMITTED
};

static enum permission least(enum permission left, enum permission right)
{
    return left < right ? left : right;
}

static enum symbol or_kept(enum symbol wanted, enum symbol current)
{
    return wanted == KEEP ? current : wanted;
}

bool is_held(struct triple now, enum symbol id)
{
    return id == now.real || id == now.effective || id == now.saved;
}

static struct triple ids_after(enum privilege privilege, struct triple now,
                               struct id_request request)
{
    const enum symbol *arg = request.arg;

    if (request.call == CALL_SETID && privilege == PRIVILEGED)
        return IDS(arg[0], arg[0], arg[0]);
    if (request.call == CALL_SETID || request.call == CALL_SETEID)
        return IDS(now.real, arg[0], now.saved);
    struct triple after = {or_kept(arg[0], now.real), or_kept(arg[1], now.effective),
                           or_kept(arg[2], now.saved)};

    if (request.call == CALL_SETREID && (arg[0] != KEEP || (arg[1] != KEEP && arg[1] != now.real)))
        after.saved = after.effective;
    return after;
}

static enum permission for_one_id(enum id_call call, struct triple now, enum symbol id)
{
    if (id == now.real || id == now.saved)
        return PERMITTED;
    /* Judged by seteuid.eperm/current-effective and its twin. */
    return call == CALL_SETEID && id == now.effective ? OPEN : FORBIDDEN;
}

/* For setreuid() and setresuid(), where the system decides on changes of the real id. */
static enum permission for_real_user(struct triple now, enum symbol real)
{
    return real == now.real ? PERMITTED : is_held(now, real) ? OPEN : FORBIDDEN;
}

static enum permission for_setregid(struct triple now, struct triple after, enum symbol given)
{
    if (!is_held(now, after.real) || !is_held(now, after.effective))
        return FORBIDDEN;
    /* Judged by setregid.unprivileged-real/saved-only and setregid.eperm/effective-as-real. */
    if (after.real != now.real && (after.real == now.saved) != (after.real == now.effective))
        return OPEN;
    /* The standard speaks of changing either id, and not of both at once. */
    if (after.real != now.real && given != KEEP)
        return OPEN;
    /* Naming the current effective id is no change, but neither is it a listed request. */
    return given == KEEP || given == now.real || given == now.saved ? PERMITTED : OPEN;
}

static enum permission without_privilege(enum id_kind kind, struct triple now, struct triple after,
                                         struct id_request request)
{
    if (request.call == CALL_SETID || request.call == CALL_SETEID)
        return for_one_id(request.call, now, request.arg[0]);
    if (request.call == CALL_SETREID && kind == GROUP_IDS)
        return for_setregid(now, after, request.arg[1]);
    const bool all_held =
        is_held(now, after.real) && is_held(now, after.effective) && is_held(now, after.saved);

    return least(all_held ? PERMITTED : FORBIDDEN,
                 kind == USER_IDS ? for_real_user(now, after.real) : PERMITTED);
}

struct allowance model_allowance(enum id_kind kind, enum privilege privilege, struct triple now,
                                 struct id_request request)
{
    const struct triple after = ids_after(privilege, now, request);
    const enum permission permission =
        privilege == PRIVILEGED ? PERMITTED : without_privilege(kind, now, after, request);

    return (struct allowance){permission != FORBIDDEN, after, permission == PERMITTED ? 0 : EPERM};
}
