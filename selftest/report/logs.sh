# Reading logs and Kyua's results files. Part of ./run.
# shellcheck shell=sh disable=SC2154

suite_properties() {
    sqlite3 kyua.db <"$fixtures/kyua.sql"
    "$build/selftest/report/properties" kyua.db "$fixtures/sample.known"
}

# The format-1 fixtures must never change. Their order may, as the catalogue's does.
test_format_1_still_opens() {
    sort "$fixtures/format-1.tap" >due
    for file in "$sample" "$fixtures/format-1.tap"; do
        gives 0 import "$file"
        sort out | diff due -
    done
}

test_a_header_cut_after_a_blank_imports_the_same_twice() {
    for padding in '' x; do
        sed "s/^# libc: .*/# libc: $padding$(printf 'a %.0s' $(seq 200))z/" "$sample" |
            report import - >due
        report import due | diff due -
    done
}

test_a_newer_format_is_refused() {
    sed 's/format: 1/format: 2/' "$sample" >new.tap
    refuses 'new.tap:2: the results are in format 2' import new.tap
}

test_pids_and_scratch_paths_do_not_show_in_a_diff() {
    sed 's/47\([0-9][0-9]\)/958\1/g; s|/var/tmp|/home/me/tmp|; s|pts/3|pts/12|' "$sample" >other.log
    report import "$sample" >due
    report import - <other.log | diff due -
    has due 'setpgid(0, P2) = 0'
    has due "open(\"\$SCRATCH/file\")"
}

test_the_place_of_the_bundle_does_not_show() {
    canonical_run 'not ok - x.a\n  got: execv("/home/me/b2/helpers/show") and my/helpers/show' |
        report import - >out
    has out "execv(\"\$BUNDLE/helpers/show\") and my/helpers/show"
    report import out | diff out -
}

test_a_log_copied_from_a_web_page_reads_the_same() {
    report import "$sample" >due
    sed "s/ /$(printf '\302\240')/g" "$sample" | report import - | diff due -
}

test_low_pids_stay_since_they_may_be_other_numbers() {
    sed 's/4720/3/g; s/4721/9/g' "$sample" | report import - >out
    has out 'setpgid(0, 9) = 0'
    has out 'write_test.c:9'
}

test_a_crash_is_named_and_outlives_resuming() {
    printf '%s\n' '# pjctest-format: 1' '# cases: 4' 1..4 '# start: x.a' '# start: x.b' \
        'ok 1 - x.a' '# start: x.c' '[    5.000001] Kernel panic' >crash.log
    canonical_run 'ok 1 - x.c' 'ok 2 - x.d' |
        awk '/^# cases/ { print "# cases: 4"; $0 = "# resume-after: x.b" } { print }' >rest.log
    gives 0 import crash.log -o crash.tap
    has err 'go on with pjctest --resume-after x.c'
    has crash.tap 'Bail out! the run is incomplete'
    gives 0 import rest.log -o rest.tap
    has err 'the run is incomplete'
    for kind in log tap; do
        gives 0 import rest.$kind crash.$kind
        has out 'not ok - x.b # broken: the log ends while this case is running'
        has out '# summary: 3 pass, 0 observed, 0 fail, 0 known, 0 later, 0 missing, 0 skipped, 1 b'
        [ ! -s err ]
    done
}

test_a_crash_on_a_terminal_is_named() {
    printf '# pjctest-format: 1\r\n# cases: 2\r\n1..2\r\n# start: x.a (1/2)' >crash.log
    gives 0 import crash.log
    has out 'not ok - x.a # broken'
}

test_an_interruption_blames_no_case() {
    { sed '/^ok 2/,$d' "$sample" && echo 'Bail out! interrupted by SIGINT'; } >stopped.log
    gives 0 import stopped.log
    lacks out broken
    has out 'it was cut short, with 1 of 12 cases'
}

test_a_repeated_case_keeps_its_worst() {
    canonical_run 'ok 1 - x.a' 'not ok 2 - x.a' 'ok 3 - x.a' | sed 's/cases: 3/cases: 1/' >run.log
    gives 0 import run.log
    has out 'not ok - x.a'
    has out '# summary: 0 pass, 0 observed, 1 fail'
}

test_a_result_after_a_prompt_is_found() {
    report import "$sample" >due
    sed 's/^not ok 6/login: &/' "$sample" | report import - | diff due -
}

test_a_lost_line_is_located() {
    sed '/^ok 2 /d' "$sample" >lossy.log
    gives 0 import lossy.log
    has err 'lossy.log:17: only 11 of 12 results can be read'
    has out 'Bail out!'
}

test_runs_of_two_platforms_are_not_merged() {
    sed 's/glibc 2.36/musl/' "$sample" >musl.log
    refuses "musl.log:2: libc is 'musl', but 'glibc 2.36' at" import "$sample" musl.log
}

test_what_is_no_run_is_refused() {
    : >empty
    printf '1..1\nok 1 - some.suite\n' >other.tap
    printf '\037\213\010' >packed
    sed '/^# start/,$d' "$sample" >header
    refuses 'empty: the file is empty' import empty
    refuses "other.tap: no line says '# pjctest-format:'" import other.tap
    refuses 'packed: the file is compressed' import packed
    refuses 'header:2: the run has no results' import header
    refuses 'absent: No such file' import absent
    refuses '.: ' import .
}

test_limits_are_enforced() {
    dd if=/dev/null of=huge bs=1048576 seek=257 2>/dev/null
    refuses 'huge: larger than the limit of 256 MiB' import huge
    { echo && dd if=/dev/zero bs=1024 count=1025 2>/dev/null | tr '\0' x; } >long
    refuses 'long:2: the line is longer than the limit of 1 MiB' import long
    awk 'BEGIN { while (n++ <= 1000) print "# pjctest-format: 1" }' >many
    refuses 'many:1001: more than the limit of 1000' import many
}

test_kyua_speaks_for_cases_that_printed_nothing() {
    sqlite3 kyua.db <"$fixtures/kyua.sql"
    gives 0 import kyua.db
    has out '# shell: dash'
    has out '  expected: <b> &amp; \xff'
    has out 'ok - fork.pid-unique/many # SKIP needs root'
    has out 'exec.sig.caught-reset # broken: Kyua says: Test case body timed out^A^[\n'
    has out 'not ok - kyua.program/tests/some_test # broken'
    has out 'not ok - setsid.new-session # broken: Kyua says: Premature exit'
    lacks out other.suite
}

test_unsound_kyua_files_are_refused() {
    sqlite3 kyua.db <"$fixtures/kyua.sql"
    dd if=kyua.db of=cut.db bs=512 count=3 2>/dev/null
    refuses 'cut.db: not a sound Kyua results file' import cut.db
    report import kyua.db -o baseline.tap
    sqlite3 kyua.db 'DELETE FROM test_results WHERE test_case_id = 4'
    gives 1 diff baseline.tap kyua.db
    has out 'the run is incomplete'
    sqlite3 kyua.db 'DELETE FROM test_cases'
    refuses 'kyua.db: no case of pjctest' import kyua.db
    sqlite3 kyua.db 'UPDATE metadata SET schema_version = 4'
    refuses "Kyua's schema version is 4" import kyua.db
}

test_real_runs_under_kyua_and_pjctest_agree() {
    needs kyua
    [ -x "$build/tests/groups/setsid_test" ] || { echo 'needs the ATF programs' && exit "$SKIPPED"; }
    printf '%s\n' 'syntax(2)' 'test_suite("pjctest")' 'atf_test_program{name="setsid_test"}' >Kyuafile
    HOME=$work TOKEN=from-the-environment \
        kyua test --build-root "$build/tests/groups" -r "$work/real.db" || [ $? -eq 1 ]
    report import "$work/real.db" -o kyua.tap
    # shellcheck disable=SC2046
    "$build/bundle/pjctest" -j2 --verbose $(sed -n 's/^.*ok - \([^ ]*\).*/=\1/p' kyua.tap) \
        >runner.log || [ $? -eq 1 ]
    gives 0 diff kyua.tap runner.log
    [ "$(wc -l <out)" -eq 1 ] || die "they differ: $(cat out)"
    has kyua.tap 'ok - setsid.new-session'
    report html -o . "$work/real.db"
    report junit "$work/real.db" | cat - index.html kyua.tap >all
    lacks all from-the-environment
    lacks all "$build"
}
