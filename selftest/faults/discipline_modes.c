/* Faults of flags and control characters: the kernel gets other modes than tcgetattr() reports. */
#include "discipline.h"

static void drop(tcflag_t *field, tcflag_t flags, bool is_on)
{
    if (is_on)
        *field &= ~flags;
}

static void add(tcflag_t *field, tcflag_t flags, bool is_on)
{
    if (is_on)
        *field |= flags;
}

static void twist_characters(struct termios *modes)
{
    cc_t *keys = modes->c_cc;

    if (FAULT("erase-unknown"))
        keys[VERASE] = _POSIX_VDISABLE;
    if (FAULT("kill-unknown"))
        keys[VKILL] = _POSIX_VDISABLE;
    if (FAULT("eol-unknown"))
        keys[VEOL] = _POSIX_VDISABLE;
    if (FAULT("start-key-unknown"))
        keys[VSTART] = _POSIX_VDISABLE;
    if (FAULT("editing-keys-hard-wired")) {
        keys[VERASE] = '\177';
        keys[VKILL] = '\025';
    }
    if (FAULT("flow-keys-hard-wired")) {
        keys[VSTART] = '\021';
        keys[VSTOP] = '\023';
    }
    if (FAULT("min-ignored") && keys[VMIN] > 1)
        keys[VMIN] = 1;
    if (FAULT("time-runs-double"))
        keys[VTIME] /= 2;
    if (FAULT("time-counts-seconds") && keys[VMIN] == 0 && keys[VTIME] <= 25)
        keys[VTIME] = (cc_t)(keys[VTIME] * 10);
}

static void twist_input(struct termios *modes, const struct termios *wanted)
{
    tcflag_t *flags = &modes->c_iflag;

    drop(flags, ICRNL, FAULT("icrnl-ignored"));
    drop(flags, ICRNL, FAULT("icrnl-needs-icanon") && !is_canonical(wanted));
    drop(flags, IGNCR, FAULT("igncr-ignored"));
    drop(flags, IGNCR, FAULT("icrnl-outranks-igncr") && (wanted->c_iflag & ICRNL) != 0);
    drop(flags, INLCR, FAULT("inlcr-ignored"));
    drop(flags, ISTRIP, FAULT("istrip-ignored"));
    drop(flags, PARMRK, FAULT("parmrk-ignored"));
    drop(flags, IXON, FAULT("ixon-needs-icanon") && !is_canonical(wanted));
    drop(flags, IXANY, FAULT("ixany-ignored"));
    add(flags, ISTRIP, FAULT("istrip-assumed"));
    add(flags, ISTRIP, FAULT("inpck-strips") && (wanted->c_iflag & INPCK) != 0);
    add(flags, ICRNL, FAULT("ocrnl-maps-input") && (wanted->c_oflag & OCRNL) != 0);
    add(flags, IXON, FAULT("ixoff-implies-ixon") && (wanted->c_iflag & IXOFF) != 0);
    add(flags, IXANY, FAULT("ixany-assumed"));
}

static void twist_output(struct termios *modes, const struct termios *wanted)
{
    tcflag_t *flags = &modes->c_oflag;

    drop(flags, ONLCR, FAULT("onlcr-ignored"));
    drop(flags, OCRNL, FAULT("ocrnl-ignored"));
    drop(flags, ONOCR, FAULT("onocr-ignored"));
    drop(flags, ONLRET, FAULT("onlret-ignored"));
    drop(flags, TABDLY, FAULT("tab3-ignored"));
    drop(flags, OPOST, FAULT("echo-skips-output-processing") && (wanted->c_lflag & ECHO) != 0);
    add(flags, OPOST, FAULT("opost-assumed") && wanted->c_oflag != 0);
    add(flags, ONLCR, FAULT("opost-implies-onlcr"));
    add(flags, ONLRET, FAULT("onlret-assumed"));
    add(flags, OPOST | OCRNL, FAULT("inlcr-maps-output") && (wanted->c_iflag & INLCR) != 0);
}

static void twist_local(struct termios *modes, const struct termios *wanted)
{
    tcflag_t *flags = &modes->c_lflag;

    drop(flags, ICANON, FAULT("icanon-ignored"));
    drop(flags, IEXTEN, FAULT("iexten-ignored"));
    drop(flags, ECHOE, FAULT("echoe-ignored"));
    drop(flags, ECHOK, FAULT("echok-ignored"));
    drop(flags, ECHONL, FAULT("echonl-ignored"));
    drop(flags, ECHOCTL, FAULT("echoctl-ignored"));
    drop(flags, ECHOKE, FAULT("echoke-ignored"));
    add(flags, IEXTEN, FAULT("iexten-assumed"));
    add(flags, ECHOE, FAULT("echoe-assumed"));
    add(flags, ECHOK, FAULT("echok-assumed"));
    add(flags, ECHONL, FAULT("echonl-assumed"));
    add(flags, ECHOCTL, FAULT("echoctl-assumed"));
    add(flags, ECHO,
        FAULT("echonl-echoes-raw-input") && (wanted->c_lflag & (ECHONL | ICANON)) == ECHONL);
}

/* A child inherits these. A change by another process shows as it is. */
static struct pretence {
    dev_t device;
    struct termios wanted;
    struct termios given;
} pretences[16];

static struct pretence *pretence_for(int fd)
{
    struct stat status;

    if (fstat(fd, &status) == -1)
        return NULL;
    for (size_t i = 0; i < sizeof pretences / sizeof *pretences; i++) {
        if (pretences[i].device == 0)
            pretences[i].device = status.st_rdev;
        if (pretences[i].device == status.st_rdev)
            return &pretences[i];
    }
    return NULL;
}

static bool same_discipline(const struct termios *left, const struct termios *right)
{
    return left->c_iflag == right->c_iflag && left->c_oflag == right->c_oflag &&
           left->c_lflag == right->c_lflag &&
           memcmp(left->c_cc, right->c_cc, sizeof left->c_cc) == 0;
}

int tcsetattr(int fd, int action, const struct termios *wanted)
{
    struct pretence *pretence = is_subsidiary(fd) ? pretence_for(fd) : NULL;
    struct termios modes = *wanted;

    if (pretence == NULL)
        return REAL(tcsetattr)(fd, action, wanted);
    if (would_be_affected(fd, wanted)) {
        twist_characters(&modes);
        twist_input(&modes, wanted);
        twist_output(&modes, wanted);
        twist_local(&modes, wanted);
    }
    if (REAL(tcsetattr)(fd, action, &modes) == -1)
        return -1;
    pretence->wanted = *wanted;
    REAL(tcgetattr)(fd, &pretence->given);
    if (same_discipline(wanted, &modes))
        pretence->wanted = pretence->given;
    return 0;
}

int tcgetattr(int fd, struct termios *modes)
{
    if (REAL(tcgetattr)(fd, modes) == -1)
        return -1;
    const struct pretence *pretence = pretence_for(fd);

    if (pretence != NULL && same_discipline(modes, &pretence->given)) {
        modes->c_iflag = pretence->wanted.c_iflag;
        modes->c_oflag = pretence->wanted.c_oflag;
        modes->c_lflag = pretence->wanted.c_lflag;
        memcpy(modes->c_cc, pretence->wanted.c_cc, sizeof modes->c_cc);
    }
    return 0;
}
