#!/bin/sh
# usage: steady.sh [RUNS]
# Full runs (200 by default) must give the same verdicts and observations, and leave nothing.
# The second half are under load. The runs go round -j2, -j8, -j16 and -j8 on a single processor.
set -eu
# shellcheck source=selftest/lib.sh
. "$(dirname "$0")/lib.sh"
runs=${1:-200}

# Everything that should not vary, so no pids and no order of starts.
outcomes() {
    grep -E '^((not )?ok |  observed: )' "$out"
}

one_run() {
    case $(($1 % 4)) in
    0) set -- bundle/pjctest -j2 ;;
    1) set -- bundle/pjctest -j8 ;;
    2) set -- bundle/pjctest -j16 ;;
    3) set -- taskset -c 0 bundle/pjctest -j8 ;;
    esac
    TMPDIR=$work/tmp "$@" >"$out" || true
    says '^# summary: .* 0 broken'
    [ -f "$work/first" ] || outcomes >"$work/first"
    outcomes | diff "$work/first" - || {
        grep -E -A 30 '^not ok [^#]*$' "$out"
        exit 1
    }
    nothing_is_left
}

# Two processes that never sleep, for the length of one run.
one_run_under_load() {
    yes >/dev/null &
    first=$!
    yes >/dev/null &
    # shellcheck disable=SC2064 # the pids are wanted now
    trap "kill $first $!" EXIT
    one_run "$1"
}

run=0
while [ $run -lt "$runs" ]; do
    if [ $((run * 2)) -lt "$runs" ]; then
        check "steady: run $((run + 1))" one_run $run
    else
        check "steady: run $((run + 1)), under load" one_run_under_load $run
    fi
    run=$((run + 1))
done
finish
