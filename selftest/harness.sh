#!/bin/sh
# The verdict that each specimen gets, and that nothing outlives a case.
set -eu
# shellcheck source=selftest/lib.sh
. "$(dirname "$0")/lib.sh"
pjctest=$PWD/selftest/harness/pjctest

# gives ID STATUS PATTERN...
gives() {
    id=$1 status=$2
    shift 2
    case $id in
    *hang*) exits "$status" "$pjctest" --timeout-scale 0.05 --exact "$id" ;;
    *) exits "$status" "$pjctest" --exact "$id" ;;
    esac
    says "$@"
    nothing_is_left
}

specimen() {
    check "harness: $1" gives "$@"
}

fails() {
    id=$1
    shift
    specimen "$id" 1 "^not ok 1 - $id\$" "$@"
}

breaks() {
    id=$1
    shift
    specimen "$id" 1 "^not ok 1 - $id # broken: " "$@"
}

specimen good.pass 0 '^ok 1 - good.pass$'
specimen good.actors 0 '^ok 1 - good.actors$'
specimen good.observed 0 '^  observed: one way; and another$'
specimen good.choice-with-check 0 '^  observed: a choice$'
fails bad.check '^  POSIX.1-2024 XSH specimen: The rule of bad.check.$' '^  trying: +row 7$' \
    '^  expected: 1 \+ 1 is 3$' '^  got: +1 \+ 1 is 2$' '^  at: +selftest/harness/specimens.c:[0-9]+' \
    '^  process: +case +pid ([0-9]+) pgid \1 sid \1$' '^  rerun: +pjctest --verbose bad.check$'
fails bad.errno/wrong 'fails with EINVAL or EPERM$' 'returned -1 with EBADF$'
fails bad.errno/stale 'returned -1 with errno 0$'
fails bad.child/block ', in grandchild$' '^  step: +grandchild: setsid\(\) = '
fails bad.wording/helper 'expected: tcflush\(20, TCIFLUSH\) succeeds$' \
    'got: +tcflush\(20, TCIFLUSH\) returned -1 with EBADF$'
fails bad.wording/range 'expected: the answer is from 1 to 41$' 'got: +the answer is 42$'
fails bad.child/bare-fork 'getpid\(\) is 0' ', in process [0-9]+$'
fails bad.child/never-joined ', in child$'
specimen journal.killed-talkers 0 '^ok 1 - journal.killed-talkers$'
fails bad.journal/overflow '^  got: +1 \+ 1 is 2$' ', in case$'
fails bad.thread 'getpid\(\) is 0'
fails bad.exec 'arg\[0\] is 42$'
fails bad.actor/returns 'expected: job stopped by SIGTTOU$' "job's write\([0-9]+, \.\.\., 6\) returned 6$"
fails bad.actor/refused "expected: job's setpgid\([0-9]+, -1\) is [0-9]+\$" \
    "got: +job's setpgid\([0-9]+, -1\) is -1 \(errno is EINVAL\)\$"
fails bad.actor/with-text "got: +job's open\(\"absent\", O_RDONLY\) returned -1 with ENOENT\$"
fails bad.actor/stops 'got: +job stopped by SIGTTIN during read\(0\)$'
fails bad.crash/case 'got: +case killed by SIGSEGV$'
fails bad.crash/child 'got: +child killed by SIGABRT$'
fails bad.crash/unwatched-child 'got: +child killed by SIGABRT$'
fails bad.hang/in-check 'expected: pause\(\) succeeds$' 'deadline of 0.5 s'
fails bad.shared '^  at: +tests/shared.c:7,' '^  from: +selftest/harness/specimens.c:[0-9]+$'
specimen bad.hang/busy 1 '^not ok 1 ' 'deadline of 3 s'
breaks bad.hang/in-setup 'broken: raise\(SIGSTOP\)$' 'case: stopped by SIGSTOP$'
breaks bad.silent-exit/case 'got: +case exited 0$'
breaks bad.silent-exit/child 'got: +child exited 0$'
breaks bad.nothing-checked 'checked nothing$'
breaks bad.nothing-observed 'recorded no choice$'
breaks bad.setup 'broken: open\("/no/such/file", O_RDONLY\)$' 'with ENOENT$'
breaks bad.escape 'child returned from it$'
fails absent.mandatory 'got: +no nonesuch$'
specimen absent.extension 0 '# SKIP missing: no NONESUCH$'
specimen need.skip 0 '# SKIP needs a thing$'
if [ "$(id -u)" -eq 0 ]; then
    specimen need.root 0 '^ok 1 - need.root$'
else
    specimen need.root 0 '# SKIP needs root$'
fi
for way in adopted by-roster; do
    specimen stray.pass/$way 0 "^ok 1 - stray.pass/$way\$"
    fails stray.fail/$way '^  process: +stray '
    fails stray.hang/$way 'deadline'
done
fails stray.crash 'killed by SIGKILL'

strays_are_found_after_pids_wrap() {
    in_namespace='unshare --pid --mount-proc --kill-child'
    $in_namespace test -w /proc/sys/kernel/ns_last_pid || skip "needs a private PID namespace"
    # shellcheck disable=SC2016,SC2086 # the inner shell expands them; the command is words
    exits 0 $in_namespace sh -c 'limit=$(cat /proc/sys/kernel/pid_max)
        echo $((limit - 20)) >/proc/sys/kernel/ns_last_pid && "$@"; exit $?' init "$pjctest" stray.wrap
    says '^ok 1 - stray.wrap$'
}

text_stays_text() {
    exits 1 "$pjctest" bad.text
    says '^  output: +ok 99 - forged$' '^  output: +\^\[\[31m\\xff$' '\\nok 98 - forged'
    never_says '^ok'
}

calls_are_told_once() {
    exits 1 "$pjctest" --timeout-scale 0.05 bad.hang/in-call
    says '^  call: +second\(2\)$' '^  uses: +first second$' '^  step: +case: first\(1\) = 0$'
    never_says 'case: first\(1\)$' 'step: .*traced' '^  from: '
}

steps_keep_their_order_across_exec() {
    exits 1 "$pjctest" bad.journal/order
    [ "$(sed -n 's/.*: speaks //p' "$out" | xargs)" = 'first second third' ] || fail "$(cat "$out")"
}

files_go_and_links_are_not_followed() {
    mkdir "$work/outside"
    : >"$work/outside/precious"
    exits 0 env SPECIMEN_OUTSIDE="$work/outside" "$pjctest" stray.files
    nothing_is_left
    [ -f "$work/outside/precious" ]
}

teardown_follows_a_crash() {
    exits 1 env SPECIMEN_READY="$work/undone" "$pjctest" stray.teardown
    [ -f "$work/undone" ]
}

run_outlives_a_supervisor() {
    exits 1 "$pjctest" stray.supervisor unsteady
    says 'stray.supervisor # broken: the supervisor died' '^ok 2 - unsteady'
    nothing_is_left
}

# Twice in one supervisor, since the specimen spoils its scratch directory.
state_is_known() {
    exits 0 sh -c "$1" sh "$pjctest" --repeat 2 good.state
    says '^ok 2 - good.state$'
    nothing_is_left
}

# ended_by SIGNAL ID [LAUNCHER]
ended_by() {
    rm -f "$work/ready"
    TMPDIR=$work/tmp SPECIMEN_READY=$work/ready ${3:-env} "$pjctest" --timeout-scale 10 "$2" >"$out" &
    eventually test -f "$work/ready"
    ! no_process_is_left >/dev/null || [ ! -d /proc/self ] || fail "the search for strays is blind"
    kill -s "$1" $!
    status=0
    wait $! || status=$?
    [ $status -gt 128 ] || fail "exit status $status"
    if [ "$1" = KILL ]; then
        eventually no_process_is_left
    else
        says 'Bail out! interrupted by SIG(TERM|INT)'
    fi
    nothing_is_left
}

no_scratch_is_broken() {
    exits 1 env TMPDIR=/no/such/directory "$pjctest" good.pass
    says 'broken: making a directory in /no/such/directory failed with ENOENT; set TMPDIR'
}

check "harness: strays are found after pids wrap" strays_are_found_after_pids_wrap
check "harness: text from a case forges no TAP" text_stays_text
check "harness: calls are told once" calls_are_told_once
check "harness: steps keep their order across an exec" steps_keep_their_order_across_exec
check "harness: locked files go, and links are not followed" files_go_and_links_are_not_followed
check "harness: teardown follows a crash" teardown_follows_a_crash
check "harness: the run outlives a supervisor" run_outlives_a_supervisor
check "harness: no scratch directory" no_scratch_is_broken
# shellcheck disable=SC2016 # the inner shell expands them
for start in 'exec "$@"' 'exec nohup "$@"' 'exec "$@" <&- 2>&-' 'umask 777; exec "$@" 5</dev/null 9>&1' \
    'trap "" INT QUIT TERM PIPE TSTP TTIN TTOU CHLD ALRM USR1; exec "$@"' \
    'exec env --block-signal --ignore-signal "$@"' 'exec bash -c '\''exec "$@" 200</dev/null'\'' sh "$@"' \
    'selftest/harness/in_terminal "$@" | tr -d "\r" | sed "s/.*\[K//"'; do
    check "harness: known state after: $start" state_is_known "$start"
done
for way in adopted by-roster; do
    check "harness: SIGTERM ends strays, $way" ended_by TERM stray.hang/$way
    check "harness: SIGKILL ends strays, $way" ended_by KILL stray.hang/$way
    check "harness: Ctrl-C ends strays, $way" ended_by USR1 stray.hang/$way selftest/harness/in_terminal
done
finish
