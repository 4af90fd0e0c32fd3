#!/bin/sh
# Another libc, and systems that lack things: only the cases that need a missing part may notice.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$top/scripts/lib.sh"
# shellcheck source=selftest/lib.sh
. "$top/selftest/lib.sh"
musl=$work/musl/bundle

# configure_static NAME [CONFIGURE-ARGUMENT]...: from a release tarball, which no build has touched.
configure_static() (
    mkdir -p "$work/$1"
    cd "$work/$1"
    shift
    ../source/configure --without-atf --enable-werror --disable-dependency-tracking \
        CC=musl-gcc LDFLAGS=-static CFLAGS='-O0 -pipe' MAKE=bmake "$@" >configure.out
)

build_static() (
    cd "$work/$1"
    MAKEFLAGS='' bmake -s -j"$jobs" bundle
)

musl_builds_and_is_green() {
    $make -s distdir distdir="$work/source"
    configure_static musl
    build_static musl
    exits 0 "$musl/pjctest" -j"$jobs"
    says '^# libc: musl'
    verdicts "$out" >"$work/musl.verdicts"
}

needs_musl() {
    [ -f "$work/musl.verdicts" ] || fail "there is no musl run to compare with"
}

# Programs that, between them, pass, skip and have known deviations under musl.
kyua_drives_musl() {
    needs_musl
    bare_kyua -v parallelism="$jobs" -v test_suites.pjctest.target="$musl/pjctest" test \
        -r "$work/kyua.db" tests/terminal/tcsetpgrp_test tests/descriptors/open_test >"$out" || true
    says ' passed ' ' skipped: ' ' expected_failure: '
    ! kyua_verdicts "$out" | grep -vxF -f "$work/musl.verdicts" || fail "these differ from a direct run"
}

# excuse CAUSE: lists the cases of $out that give this reason. Fails if there is none.
excuse() {
    awk -v cause="$1" '
        /^(not )?ok [0-9]+ - / { id = $1 == "ok" ? $4 : $5 }
        (/^ok .* # SKIP/ || /^not ok .* # TODO musl finds/ || /^  got: +no /) && $0 ~ cause { print id; found = 1 }
        END { exit !found }' "$out" >>"$work/excused"
}

# only_notices CAUSE...: each verdict in $out is musl's own, or gives one of the causes as its
# reason. Each cause must be given, or that part was not taken away; one in $may_notice need not be.
only_notices() {
    : >"$work/excused"
    for cause; do
        excuse "$cause" || fail "no case noticed: $cause"
    done
    [ -z "${may_notice:-}" ] || excuse "$may_notice" || true
    verdicts "$out" | diff "$work/musl.verdicts" - | awk -v excused="$work/excused" '
        BEGIN { while ((getline id <excused) > 0) is_excused[id] = 1 }
        /^[<>]/ && !($2 in is_excused) { print; wrong = 1 }
        END { exit wrong }'
    never_says ' # broken'
}

# To save time, a source that names nothing newly absent keeps its object from the musl build.
borrow_objects() (
    cd "$work"
    diff musl/absent.h young/absent.h | sed -n 's/^> #undef //p' >newly-absent
    (cd source && grep -LiF -f ../newly-absent lib/*/*.c runner/*.c tests/*/*.c) |
        sed '/^lib\/os\//d; s/c$/o/' >borrowed
    cd musl
    # Each object depends on its directory's stamps, which must therefore come first.
    { find . -name .dirstamp && find . -name '*.o' | cut -c 3- | grep -xF -f ../borrowed; } |
        tar -cf - -T - | tar -xmf - -C ../young
)

# Each case that configure named for an absent interface is in $out, and none of them passed.
summary_came_true() {
    sed '1,/^At least these cases/d' "$work/young/configure.out" | tr ' ' '\n' | grep '\.' >"$work/named"
    grep -q '^spawn\.' "$work/named" || fail "configure named no case of posix_spawn"
    ! verdicts "$out" | sed '/ passed$/d; s/ .*//' | grep -vxF -f - "$work/named" ||
        fail "configure was wrong about these"
}

builds_without_much() {
    needs_musl
    mkdir -p "$work/lacking/sys"
    for header in pthread.h semaphore.h spawn.h pwd.h pty.h sys/prctl.h sys/sem.h sys/shm.h; do
        echo "#error this system has no $header" >"$work/lacking/$header"
    done
    # NetBSD and macOS have no setresuid(), and OpenBSD and macOS no timers.
    configure_static young CPPFLAGS="-I$work/lacking" pjc_cv_have_timer_create=no \
        pjc_cv_have_getresuid=no pjc_cv_have_getresgid=no \
        pjc_cv_have_setresuid=no pjc_cv_have_setresgid=no pjc_cv_shared_atomics=no
    borrow_objects
    build_static young
    # Threads are mandatory, so their absence fails the run.
    exits 1 "$work/young/bundle/pjctest" -j"$jobs"
    only_notices 'no (pthread_|PTHREAD_)' 'no (posix_spawn|POSIX_SPAWN)' 'no getpw' 'no sem' 'no shm' \
        'no timer_create' '[gs]etres[ug]id' 'process-shared mutexes'
    summary_came_true
}

# in_bare_root DEVICES: runs the musl bundle under a root that has only /tmp and these from /dev.
in_bare_root() {
    root=$(mktemp -d "$work/root.XXXXXX")
    chmod 755 "$root"
    mkdir -m 755 "$root/dev"
    mkdir -m 1777 "$root/tmp" "$root/dev/shm"
    cp -R "$musl" "$root"
    echo 'ttyname  musl finds the name in /proc.' >"$root/bundle/known/bare.known"
    # shellcheck disable=SC2016,SC2086 # for the inner shell; the options are words
    unshare $become_root -m sh -ec '
        mount --bind "$1" "$1"
        for device in $2; do
            [ -e "$1$device" ] || : >"$1$device"
            mount --rbind "$device" "$1$device"
        done
        shift 2
        exec env TMPDIR=/tmp "$@"' sh "$root" "$1" \
        unshare $become_self --root="$root" /bundle/pjctest -j"$jobs"
}

# runs_with_only DEVICES CAUSE...
runs_with_only() {
    needs_musl
    become_root='' become_self=''
    [ "$(id -u)" -eq 0 ] || become_root=-Ur become_self="--map-user=$(id -u) --map-group=$(id -g)"
    # shellcheck disable=SC2086 # the options are words
    unshare $become_root -m true || skip "this user may not make a mount namespace"
    exits 0 in_bare_root "$1"
    shift
    # /proc tells where core images go, and a private user database is mounted over /etc/passwd.
    # An ordinary user's namespace has no id 0.
    may_notice='core (images|dumps)|needs to mount|valid id|name in /proc'
    only_notices 'needs the [a-z]+ utility' "$@"
}

check "young: bmake builds a static musl bundle, and it is green" musl_builds_and_is_green
check "young: Kyua drives it to the same verdicts" kyua_drives_musl
check "young: no threads, posix_spawn, getpwnam, IPC, timers, setresuid, atomics, openpty or adoption" builds_without_much
check "young: no /proc, shell or user database" \
    runs_with_only /dev 'needs a shell' 'user database'
check "young: no pseudo-terminals either" \
    runs_with_only '/dev/null /dev/tty' 'needs a shell' 'user database' 'needs pseudo-terminals'
finish
