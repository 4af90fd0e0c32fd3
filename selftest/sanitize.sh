#!/bin/sh
# The harness and runner self-tests again, under AddressSanitizer and UndefinedBehaviorSanitizer.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$top/scripts/lib.sh"
# shellcheck source=selftest/lib.sh
. "$top/selftest/lib.sh"

builds() {
    fresh_tree
    mkdir "$work/build" "$work/findings"
    cd "$work/build"
    ../source/configure -q --cache-file=../config.cache --without-atf --disable-dependency-tracking \
        CFLAGS='-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all'
    $make -s -j"$jobs" selftest/harness/pjctest selftest/harness/in_terminal
}

is_clean() {
    [ -x "$work/build/selftest/harness/in_terminal" ] || fail "it did not build"
    cd "$work/build"
    status=0
    ASAN_OPTIONS=log_path=$work/findings/asan:handle_segv=0 UBSAN_OPTIONS=log_path=$work/findings/ubsan \
        "$top/selftest/$1.sh" >"$out" || status=$?
    ! find "$work/findings" -type f -exec cat {} + | grep . || fail "the sanitizers found that"
    [ "$status" -eq 0 ] || fail "$(grep -v '^ok ' "$out")"
}

check "sanitize: builds" builds
check "sanitize: harness" is_clean harness
check "sanitize: runner" is_clean runner
finish
