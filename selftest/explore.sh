#!/bin/sh
# pjctest-explore as its users meet it.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=selftest/lib.sh
. "$top/selftest/lib.sh"
explore=bundle/pjctest-explore

# Its rule is setpgid.child-join.
fault=setpgid-child-join-ignored
faulty_trace='A fork B; A fork C; A setpgid B 0; A setpgid C B'
orphaning='A fork B; B setpgid 0 0; B fork C; C setpgid 0 0; C sigaction SIGHUP catch
A kill C SIGTSTP; B exit'
suspending='A acquire tty1; A fork B; A setpgid B 0; B exec; B read tty1; A waitpid -B WUNTRACED
A tcsetpgrp tty1 B; A kill -B SIGCONT; user types tty1 SUSP'

# under LIBRARY FAULT COMMAND...
under() {
    library=$1 chosen=$2
    shift 2
    env TMPDIR="$work/tmp" LD_PRELOAD="$PWD/selftest/faults/$library.so" PJCTEST_FAULT="$chosen" "$@"
}

with_fault() {
    under groups $fault "$@"
}

need_faults() {
    [ -f selftest/faults/groups.so ] || skip "needs make fault-libraries"
}

the_model_keeps_its_invariants() {
    exits 0 explore/selftest/properties
}

a_sound_system_passes() {
    exits 0 $explore --seed 1 --walks 20 -j2
    says '^# walk 20 of seed 1$' '^# explored: 20 walks, [0-9]{4} steps' '^ok [0-9]+ - explore.random$'
    nothing_is_left
}

a_seed_gives_the_same_walks() {
    for jobs in 1 3; do
        exits 0 $explore --seed 7 --walks 14 -j$jobs
        grep '^# explored:' "$out" >"$work/seven.$jobs"
    done
    cmp "$work/seven.1" "$work/seven.3"
    exits 0 $explore --seed 8 --walks 14
    ! grep -qFf "$work/seven.1" "$out" || fail "another seed gave the same walks"
}

a_fault_is_found_once_and_shrunk() {
    need_faults
    exits 1 with_fault $explore --seed 1 --walks 14 -j2
    [ "$(grep -c '^not ok [0-9]* - setpgid.child-join$' "$out")" -eq 1 ] || fail "not found once"
    says '^  expected: ' '^  got: ' '^# explored: 14 walks'
    nothing_is_left
    cp "$out" "$work/found.tap"
    trace=$(sed -n "/^not ok .* setpgid.child-join\$/,/rerun:/s/.*--replay '\(.*\)'\$/\1/p" "$out")
    [ "$(echo "$trace" | tr ';' '\n' | wc -l)" -le 8 ] || fail "not shrunk: $trace"
    exits 1 with_fault $explore --replay "$trace"
    exits 0 $explore --replay "$trace"
    [ -x report/pjctest-report ] || return 0
    exits 0 report/pjctest-report import "$work/found.tap"
    says '^not ok .*- setpgid.child-join$'
}

a_known_deviation_is_todo() {
    need_faults
    echo 'setpgid.child-join  We know.' >"$work/ours.known"
    exits 0 with_fault $explore --known "$work/ours.known" --replay "$faulty_trace"
    says '^not ok 1 - setpgid.child-join # TODO We know.$'
    exits 1 with_fault $explore --strict --known "$work/ours.known" --replay "$faulty_trace"
}

traces_are_replayed() {
    exits 0 $explore --replay "$orphaning"
    echo "$suspending" >"$work/trace"
    exits 0 $explore --replay "$work/trace"
    exits 0 $explore --replay - <"$work/trace"
    nothing_is_left
}

build_reproducer() {
    $explore --emit-c "$1" >"$work/reproducer.c"
    ${CC:-cc} -std=c11 -O2 -Wall -Wextra -Wpedantic -Werror -o "$work/reproducer" "$work/reproducer.c"
}

emitted_programs_pass_on_a_sound_system() {
    for trace in "$orphaning" "$suspending"; do
        build_reproducer "$trace"
        exits 0 "$work/reproducer"
        says '^as POSIX says$'
    done
    eventually no_process_is_left
}

an_emitted_program_shows_the_fault() {
    need_faults
    build_reproducer "$faulty_trace"
    exits 0 "$work/reproducer"
    exits 1 with_fault "$work/reproducer"
    says '^FAILED: p\[C\].group == PID\(B\)'
}

an_emitted_program_waits_for_an_orphan_to_go() {
    build_reproducer 'A fork B; B fork C; B exit; C exit; A getpgid B'
    grep -q 'kill(PID(C), 0) == 0; n++' "$work/reproducer.c" || fail "it does not wait for C"
    ! grep -q 'kill(PID(B), 0) == 0; n++' "$work/reproducer.c" || fail "it waits for A's zombie"
    exits 0 "$work/reproducer"
}

a_broken_stop_is_blamed_in_its_own_step() {
    need_faults
    exits 1 under stopped second-signal-ends-a-stop $explore --replay \
        'A fork B; A kill B SIGSTOP; A kill B SIGTERM; A kill B SIGHUP'
    says '^not ok 1 - signal.stop.holds-signals/second-signal$'
}

a_change_of_modes_is_seen_at_once() {
    need_faults
    trace='A acquire tty1; A fork B; A setpgid B 0; B tostop tty1 on'
    exits 1 under terminal_access control-acts-before-signal $explore --replay "$trace"
    says '^  expected: tcgetattr\(\) in A shows TOSTOP clear$'
    build_reproducer "$trace"
    exits 0 "$work/reproducer"
    exits 1 under terminal_access control-acts-before-signal "$work/reproducer"
    says '^FAILED: !p\[A\].tostop$'
}

a_walk_ends_where_the_standard_does() {
    need_faults
    trace='A sigaction SIGHUP catch; A fork B; B fork C; C setpgid 0 0; C fork D; A kill C SIGSTOP
B setsid'
    exits 0 under groups_exit orphan-by-setsid-signalled $explore --replay "$trace"
    exits 2 under groups_exit orphan-by-setsid-signalled $explore --replay "$trace; D exit"
    says "step 8, 'D exit', cannot be taken: the standard does not say how things stand"
    exits 0 $explore --replay "$trace; D exit"
}

# As on a young kernel under a complete C library.
without_waitid() {
    printf '#include <errno.h>\nint waitid(void) { errno = ENOSYS; return -1; }\n' >"$work/stub.c"
    ${CC:-cc} -shared -fPIC -o "$work/stub.so" "$work/stub.c"
    env TMPDIR="$work/tmp" LD_PRELOAD="$work/stub.so $PWD/selftest/faults/groups.so" "$@"
}

it_works_without_waitid() {
    need_faults
    exits 0 without_waitid $explore --seed 1 --walks 14 -j2
    says '^# explored: 14 walks, [0-9]{4} steps' '^ok [0-9]+ - explore.random$'
    exits 1 without_waitid PJCTEST_FAULT=$fault $explore --replay "$faulty_trace"
    exits 2 without_waitid $explore --replay 'A fork B; A waitid B WEXITED|WNOHANG'
    says 'the system lacks the call'
    build_reproducer "$orphaning"
    exits 0 without_waitid "$work/reproducer"
    exits 0 without_waitid bundle/pjctest getpgid.other/zombie signal.stop.holds-signals
    says '^# summary: 5 pass'
    eventually no_process_is_left
}

bad_input_is_refused() {
    printf 'A fork B\n\nB frok C\n' >"$work/trace"
    exits 2 $explore --replay "$work/trace"
    says "trace:3: expected a call .*, not 'frok'"
    printf 'A fork B\nB exit\nB setsid\n' >"$work/trace"
    exits 2 $explore --replay "$work/trace"
    says "trace:3: step 3, 'B setsid', cannot be taken"
    exits 2 $explore --emit-c "$work/trace"
    says "trace:3: step 3"
    exits 2 $explore --emit-c 'A kill -1 0'
    says 'outside the tree'
    awk 'BEGIN { while (n++ < 201) print "A getsid 0" }' >"$work/trace"
    exits 2 $explore --replay "$work/trace"
    says 'trace:201: more than the limit of 200 steps'
    exits 2 $explore --replay /dev/zero
    says 'limit'
    exits 2 $explore --replay "$work/none"
    says 'none: No such file'
    exits 2 $explore --walks 1 --seconds 1
    exits 2 $explore --seed x
    exits 2 $explore --avoid setsid.alon
    says 'the nearest is setsid.alone'
}

an_interruption_leaves_nothing() {
    for signal in TERM KILL; do
        : >"$out"
        TMPDIR=$work/tmp $explore --seconds 60 -j2 >"$out" 2>&1 &
        pid=$!
        eventually grep -q '^# walk 9 ' "$out"
        kill -s $signal $pid
        wait $pid && fail "it went on after SIG$signal"
        [ $signal = KILL ] || says '^Bail out! interrupted by SIGTERM$'
        eventually no_process_is_left
        eventually no_file_is_left
    done
}

check "explore: the model keeps its invariants" the_model_keeps_its_invariants
check "explore: a sound system passes" a_sound_system_passes
check "explore: a seed gives the same walks, whatever -j" a_seed_gives_the_same_walks
check "explore: a fault is found once, shrunk and replayed" a_fault_is_found_once_and_shrunk
check "explore: a known deviation is TODO" a_known_deviation_is_todo
check "explore: traces are replayed" traces_are_replayed
check "explore: emitted programs pass on a sound system" emitted_programs_pass_on_a_sound_system
check "explore: an emitted program shows the fault" an_emitted_program_shows_the_fault
check "explore: an emitted program waits for an orphan to go" an_emitted_program_waits_for_an_orphan_to_go
check "explore: a broken stop is blamed in its own step" a_broken_stop_is_blamed_in_its_own_step
check "explore: a change of modes is seen at once" a_change_of_modes_is_seen_at_once
check "explore: a walk ends where the standard does" a_walk_ends_where_the_standard_does
check "explore: it works without waitid" it_works_without_waitid
check "explore: bad input is refused" bad_input_is_refused
check "explore: an interruption leaves nothing" an_interruption_leaves_nothing
finish
