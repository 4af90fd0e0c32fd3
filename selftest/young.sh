#!/bin/sh
# Another libc, and systems that lack things: only the cases that need a missing part may notice.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$top/scripts/lib.sh"
# shellcheck source=selftest/lib.sh
. "$top/selftest/lib.sh"
musl=$work/musl/bundle

# build_static NAME [CONFIGURE-ARGUMENT]...: from a release tarball, which no build has touched.
build_static() {
    name=$1
    shift
    mkdir "$work/$name"
    cd "$work/$name"
    ../pjctest-source/configure -q --without-atf --enable-werror --disable-dependency-tracking \
        CC=musl-gcc LDFLAGS=-static CFLAGS=-O0 "$@"
    $make -s -j"$jobs" bundle
}

musl_builds_and_is_green() {
    $make -s distdir distdir="$work/pjctest-source"
    (build_static musl)
    chmod -R a+rX "$work/musl"
    exits 0 "$musl/pjctest" -j"$jobs"
    says '^# libc: musl'
    verdicts "$out" >"$work/musl.verdicts"
}

kyua_drives_musl() {
    bare_kyua -v parallelism="$jobs" -v test_suites.pjctest.target="$musl/pjctest" \
        test -r "$work/kyua.db" >"$out" || true
    kyua_verdicts "$out" | diff "$work/musl.verdicts" -
}

# only_notices BASELINE CAUSE: each verdict in $out is the baseline's, or names the cause.
only_notices() {
    awk -v cause="$2" '
        /^(not )?ok [0-9]+ - / { id = $1 == "ok" ? $4 : $5 }
        (/^ok .* # SKIP/ || /^  got: +no /) && $0 ~ cause { print id }' "$out" >"$work/excused"
    verdicts "$out" | diff "$1" - | sed -n 's/^[<>] //p' |
        awk -v excused="$work/excused" '
            BEGIN { while ((getline id <excused) > 0) is_excused[id] = 1 }
            !($1 in is_excused) { print; wrong = 1 }
            END { exit wrong }'
    echo "$(wc -l <"$work/excused") cases noticed"
}

builds_without_much() {
    mkdir -p "$work/lacking/sys"
    for header in pthread.h semaphore.h spawn.h pwd.h pty.h sys/prctl.h sys/sem.h sys/shm.h; do
        echo "#error this system has no $header" >"$work/lacking/$header"
    done
    (make=bmake build_static young CPPFLAGS="-I$work/lacking" ac_cv_func_openpty=no)
    exits 1 "$work/young/bundle/pjctest" -j"$jobs"
    says 'got: +no pthread_' 'no posix_spawn' 'no getpw'
    only_notices "$work/musl.verdicts" 'no (pthread_|posix_spawn|POSIX_SPAWN|getpw|sem|SEM_|shm|IPC_)|namespace'
}

# in_private_mounts SCRIPT: runs the musl bundle once the script has covered something up.
in_private_mounts() {
    if [ "$(id -u)" -eq 0 ]; then
        unshare -m sh -c "$1"' && exec "$@"' sh "$musl/pjctest" -j"$jobs"
    else
        unshare -Urm sh -c "$1"' && exec "$@"' sh \
            unshare --map-user="$(id -u)" --map-group="$(id -g)" "$musl/pjctest" -j"$jobs"
    fi
}

# runs_without CAUSE SCRIPT
runs_without() {
    unshare -m true || unshare -Urm true || skip "no private mount namespace"
    if [ ! -f "$work/private.verdicts" ]; then
        exits 0 in_private_mounts true
        verdicts "$out" >"$work/private.verdicts"
    fi
    exits 0 in_private_mounts "$2"
    only_notices "$work/private.verdicts" "$1"
    [ "$1" = /proc ] || [ -s "$work/excused" ] || fail "the part was not taken away"
}

runs_in_an_empty_root() {
    [ "$(id -u)" -eq 0 ] || skip "chroot needs root"
    mkdir -p "$work/root/tmp"
    cp -R "$musl" "$work/root"
    exits 0 env TMPDIR=/tmp chroot "$work/root" /bundle/pjctest -j"$jobs"
    only_notices "$work/musl.verdicts" 'needs'
}

: >"$work/empty"
check "young: a static musl bundle builds, and is green" musl_builds_and_is_green
check "young: Kyua drives it to the same verdicts" kyua_drives_musl
check "young: bmake; no threads, spawn, user database, openpty or adoption" builds_without_much
# An ordinary user needs /proc to enter the namespace.
[ "$(id -u)" -ne 0 ] || check "young: no /proc" runs_without /proc 'mount -t tmpfs none /proc'
check "young: no pseudo-terminals" runs_without 'pseudo-terminal' 'mount -t tmpfs none /dev/pts'
check "young: no shell" runs_without 'shell' "mount --bind $work/empty /bin/sh"
check "young: no user database" runs_without 'user database' "mount --bind $work/empty /etc/passwd"
check "young: an empty root, without even /dev" runs_in_an_empty_root
finish
