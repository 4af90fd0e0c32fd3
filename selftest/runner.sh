#!/bin/sh
# pjctest's options, exit statuses and output.
set -eu
# shellcheck source=selftest/lib.sh
. "$(dirname "$0")/lib.sh"
pjctest=$PWD/selftest/harness/pjctest
quick='good bad.check bad.child bad.setup absent need'

result_lines() {
    grep -E '^(not )?ok ' "$out"
}

is_usage_error() {
    message=$1
    shift
    exits 2 "$pjctest" "$@"
    says "$message"
    never_says '^ok '
}

refuses() {
    message=$1
    shift
    check "runner: refuses $*" is_usage_error "$message" "$@"
}

refuses "unknown option '--bogus'" --bogus
refuses 'nearest requirement is good.pass' good.pas5
refuses "no case matches 'nothing'" good nothing
refuses "no case matches ''" ''
refuses "no case matches 'good'" --exact good
refuses 'need.modem has no case: It needs a modem' need.modem
refuses 'not a number from 1 to 256' -j0
refuses 'not a number from 1 to 256' -j 4x
refuses '-j needs a value' -j
refuses 'not a number' --repeat -1
refuses 'neither 2017 nor 2024' --edition 2008
refuses 'not a number from 0.001' --timeout-scale nan
refuses 'not I/N' --shard 3/2
refuses 'not I/N' --shard 0/2
refuses 'not I/N' --shard 1
refuses 'takes no value' --strict=yes
refuses 'command is empty' --shell ' '
refuses "'dsah' does not start a shell" --shell dsah good.pass
refuses 'does not go with -j' --hold -j2
refuses "no case is named 'good'" --resume-after good
refuses '/no/such/file: No such file' --known /no/such/file

help_and_version() {
    exits 0 "$pjctest" --help
    says '^usage: pjctest' --resume-after
    exits 0 "$pjctest" --version
    says '^pjctest [0-9]'
}

# lists IDS PATTERN...
lists() {
    ids=$1
    shift
    exits 0 "$pjctest" --list "$@"
    [ "$(cut -f 1 "$out" | xargs)" = "$ids" ] || fail "not: $ids"
}

selects() {
    lists 'good.pass need.skip' need.skip good.pass good.pass
    lists 'bad.errno/stale bad.errno/wrong' bad.errno
    lists 'bad.nothing-checked bad.nothing-observed' bad.noth
    lists 'bad.errno/stale' 'bad.errno/s*'
    lists 'bad.errno/wrong' =bad.errno/wrong
}

header_names_the_platform() {
    exits 0 env PJCTEST_EMULATOR='emu 1.2' "$pjctest" --percent-encoded --shell='sh%20-e' good.pass
    [ "$(head -n 1 "$out")" = 'TAP version 13' ]
    says '^# pjctest-format: 1$' '^# kernel: .' '^# libc: .' "^# arch: $(uname -m)" '^# shell: .' \
        '^# shell-command: sh -e$' '^# emulator: emu 1.2$' '^# user: (root|ordinary)$' '^1\.\.1$'
    never_says "$(printf '\033')"
}

# shellcheck disable=SC2086 # the patterns are words
order_is_stable() {
    exits 1 "$pjctest" $quick
    result_lines >"$work/serial"
    exits 1 "$pjctest" -j16 $quick
    result_lines | diff "$work/serial" -
}

# shellcheck disable=SC2086
shards_partition_the_run() {
    "$pjctest" --list | cut -f 1 | sort >"$work/all"
    for shard in 1 2 3; do
        "$pjctest" --list --shard $shard/3 | cut -f 1
    done | sort | diff "$work/all" -
    exits 0 "$pjctest" --shard 2/2 good.pass
    says '^1\.\.0$' '^# shard: 2/2$'
}

resumes() {
    lists 'good.actors good.choice-with-check' --resume-after good.state good
    lists 'good.choice-with-check' --shard 1/2 --resume-after good.state good
    exits 0 "$pjctest" --resume-after need.skip good
    says '^1\.\.0$' '^# resume-after: need.skip$'
}

names_a_case_before_it_starts() {
    TMPDIR=$work/tmp "$pjctest" --timeout-scale 10 good.pass bad.hang/in-check >"$out" &
    eventually grep -qx '# start: bad.hang/in-check' "$out"
    kill -s KILL $!
    says '^ok 1 - good.pass$'
    never_says '^# summary'
    eventually no_file_is_left
}

repeat_finds_the_unsteady() {
    exits 1 "$pjctest" --repeat 4 good.pass unsteady
    says '^1\.\.8$' '^# unsteady: unsteady.alternates: 2 pass, 2 fail$'
    never_says 'unsteady: good'
}

verbose_tells_of_passes() {
    exits 0 "$pjctest" good.pass
    never_says '^  '
    exits 0 "$pjctest" --verbose good.pass
    says '^  step: +case: getsid\(0\) = '
}

terminal_gets_progress_and_failures() {
    exits 1 env TERM=xterm selftest/harness/in_terminal "$pjctest" good.pass bad.check
    says '# start: good.pass \(1/2\)' '^# fail: bad.check' '^#     got: +1 \+ 1 is 2' '^# summary: 1 pass'
}

full_disk_is_an_error() {
    [ -w /dev/full ] || skip "no /dev/full"
    # shellcheck disable=SC2016 # the inner shell expands it
    exits 1 sh -c '"$0" good >/dev/full' "$pjctest"
    says 'cannot write the results'
    nothing_is_left
}

editions() {
    exits 0 "$pjctest" --edition 2017 bad.later absent.later
    says 'bad.later # TODO later edition: ' 'absent.later # SKIP missing: no nonesuch'
    exits 1 "$pjctest" --edition 2024 bad.later absent.later
    says '^not ok 1 - bad.later$' '^not ok 2 - absent.later$' 'rerun: .* --edition 2024 '
}

rerun_repeats_the_options() {
    exits 1 "$pjctest" --timeout-scale 5 --edition 2024 --shell 'sh -e' bad.check
    says "rerun: +pjctest --verbose --shell 'sh -e' --timeout-scale 5 --edition 2024 bad.check\$" \
        '^# arguments: --timeout-scale 5 --edition 2024 --shell sh%20-e bad.check$'
}

yaml_is_for_consumers() {
    exits 1 "$pjctest" bad.actor/with-text
    never_says '^  ---$' '^#  '
    exits 1 "$pjctest" --yaml bad.actor/with-text
    says '^  ---$' '^  got: ".*open\(\\"absent\\", .*ENOENT"$' '^  \.\.\.$' '^#  expected: '
    command -v prove >/dev/null || skip "needs prove"
    cp "$out" "$work/yaml.tap"
    exits 1 prove --comments --exec cat "$work/yaml.tap"
    says 'expected: .*open' 'got: .*ENOENT'
    never_says 'Parse errors'
}

# holds_until COMMAND...: the command is to let the run go on.
holds_until() {
    rm -f "$work/keys"
    mkfifo "$work/keys"
    # The run empties the file only after the FIFO has opened, which may be too late.
    : >"$out"
    TMPDIR=$work/tmp "$pjctest" --hold bad.child/block <"$work/keys" >"$out" 2>&1 &
    exec 3>"$work/keys"
    eventually grep -q 'press Enter' "$out"
    says '^not ok 1 - bad.child/block$' '^pjctest: +pid [0-9]+  grandchild$'
    pids=$(awk '/^pjctest: +pid/ { print $3 }' "$out")
    [ "$(echo "$pids" | wc -l)" -eq 3 ]
    sleep 1
    # shellcheck disable=SC2086 # the pids are words
    kill -0 $pids
    "$@"
    ! wait $! || fail "the run passed"
    nothing_is_left
}

press_enter() {
    echo >&3
}

terminate() {
    exec 3>&-
    kill $!
}

hold_keeps_the_processes() {
    holds_until press_enter
    says '^# summary: 0 pass, 0 observed, 1 fail'
    holds_until terminate
    exits 0 "$pjctest" --hold good.pass
    never_says holding
}

known_deviations() {
    printf '\357\273\277# ours\r\n\r\nbad.check\tit is so \r\nbad.errno all of them\ngood.pass was\nbad.setup x' \
        >"$work/known"
    exits 0 "$pjctest" --known "$work/known" bad.check bad.errno good.pass
    says '^not ok 2 - bad.check # TODO it is so$' 'bad.errno/wrong # TODO all of them$' \
        '^  listed: +passes now, though known:5 ' '^# listed as deviations, but passing: 1$'
    exits 1 "$pjctest" --known "$work/known" --strict bad.check
    exits 1 "$pjctest" --known "$work/known" bad.setup
    echo 'bad.setup  broken: it stands on a bug' >"$work/known"
    exits 0 "$pjctest" --known "$work/known" bad.setup
    says 'bad.setup # TODO broken: it stands on a bug$'
}

bad_known_files() {
    printf 'good.pass fine\nbad.check\n' >"$work/known"
    exits 2 "$pjctest" --known "$work/known" good.pass
    says 'known:2: .*reason'
    printf 'bad.chekc typo\n' >"$work/known"
    exits 0 "$pjctest" --known "$work/known" good.pass
    says 'warning: .*known:1: .*bad.chekc.*bad.check'
    printf 'bad.errno/stael typo\ngood.pass  goes with\nbad in time\n' >"$work/known"
    exits 0 "$pjctest" --known "$work/known" good.pass
    says 'known:1: .*matches no case' 'known:3: this looks like the rest of the line before'
}

# stock_file_gives STATUS CONDITION...: in a relocated bundle, under the emulator "emu 6.10.3-x".
stock_file_gives() {
    status=$1
    shift
    printf '%s\n' "$@" 'bad.check stock' >"$work/a bundle/known/stock.known"
    exits "$status" env PATH="$work/a bundle:$PATH" PJCTEST_EMULATOR='emu 6.10.3-x' pjctest bad.check
}

stock_files_follow_the_platform() {
    mkdir -p "$work/a bundle/known"
    cp "$pjctest" "$work/a bundle"
    for range in '' 6 6.10 6.9..6.10 6.2.. ..6.10.3 6.10-x; do
        stock_file_gives 0 "@emulator emu $range"
    done
    for range in 6.1 6.11.. ..6.9 6.10.4..7 6.10.3-y unknown; do
        stock_file_gives 1 "@emulator emu $range"
    done
    stock_file_gives 0 "@arch $(uname -m) unknown"
    stock_file_gives 0 '@emulator other' '@emulator emu' "@arch $(uname -m)"
    stock_file_gives 1 '@emulator emu' '@libc nonesuch'
    stock_file_gives 1 '@emulator emu' 'good.pass x' '@emulator em'
}

for name in help_and_version selects header_names_the_platform order_is_stable \
    shards_partition_the_run resumes names_a_case_before_it_starts repeat_finds_the_unsteady \
    verbose_tells_of_passes terminal_gets_progress_and_failures full_disk_is_an_error editions \
    rerun_repeats_the_options yaml_is_for_consumers hold_keeps_the_processes \
    known_deviations bad_known_files stock_files_follow_the_platform; do
    check "runner: $(echo $name | tr _ ' ')" $name
done
# The stand-in for a system dies or hangs as its second case starts, unless the run is resumed.
keep_going_after() {
    cat >"$work/fragile" <<END
#!/bin/sh
case \$* in *--resume-after*) exec "$pjctest" "\$@" ;; esac
"$pjctest" "\$@" | awk '{ print } /^# start: / && ++count == 2 { exit }'
exec $1
END
    chmod +x "$work/fragile"
    exits 1 env PJCTEST_SILENCE=5 "$(dirname "$0")/../scripts/keep-going" "$work/fragile" \
        --exact good.pass good.state good.actors
    says 'died or hung in' '^# resume-after: ' '^# summary: 1 pass'
    [ "$(grep -c '^ok ' "$out")" -eq 2 ]
}

check "runner: keep-going resumes after a crash" keep_going_after false
check "runner: keep-going resumes after a hang" keep_going_after 'sleep 600'
finish
