#!/bin/sh
# The conformance suite itself, on this machine, through both front ends.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$top/scripts/lib.sh"
# shellcheck source=selftest/lib.sh
. "$top/selftest/lib.sh"

# is_green VERDICTS-FILE COMMAND...
is_green() {
    file=$1
    shift
    TMPDIR=$work/tmp "$@" >"$out" || {
        grep -E -A 4 '^not ok [^#]*(# broken.*)?$' "$out"
        exit 1
    }
    verdicts "$out" >"$file"
    nothing_is_left
}

kyua_agrees() {
    TMPDIR=$work/tmp bare_kyua -v parallelism="$jobs" test -r "$work/kyua.db" >"$out" || true
    kyua_verdicts "$out" | diff "$work/first" -
    nothing_is_left
}

# A skip must be the only difference.
agrees_where_it_runs() {
    is_green "$work/other" "$@"
    ! diff "$work/first" "$work/other" | grep '^>' | grep -v ' skipped$' || fail "verdicts differ"
}

ordinary_user_agrees() {
    [ "$(id -u)" -eq 0 ] || skip "the runs above were an ordinary user's"
    cp -R bundle "$work/bundle"
    chmod -R a+rX "$work/bundle"
    agrees_where_it_runs setpriv --reuid=65534 --regid=65534 --clear-groups "$work/bundle/pjctest" -j4
}

works_from_a_private_home() {
    mkdir -m 700 "$work/a home"
    cp -R bundle "$work/a home"
    is_green "$work/private" "$work/a home/bundle/pjctest" -j16
    diff "$work/first" "$work/private"
}

first_parts() {
    sed 's/\..*//' | sort -u
}

smoke_set_agrees() {
    is_green "$work/quick" bundle/pjctest --quick
    ! grep -vxF -f "$work/first" "$work/quick" || fail "these differ from the whole run"
    first_parts <"$work/quick" >"$work/touched"
    ! first_parts <"$work/first" | grep -vxF -f "$work/touched" ||
        fail "it has no case of these; run make quick-list"
}

check "suite: green, and leaves nothing" is_green "$work/first" bundle/pjctest -j"$jobs"
check "suite: same verdicts under Kyua" kyua_agrees
check "suite: same verdicts at -j16, from a mode 700 directory" works_from_a_private_home
check "suite: the smoke set agrees, and touches every area" smoke_set_agrees
check "suite: an ordinary user skips or agrees" ordinary_user_agrees
finish
