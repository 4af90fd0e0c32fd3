#!/bin/sh
# The release tarball builds in its own tree and installs, and the installed copy stands alone.
set -eu
top=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=scripts/lib.sh
. "$top/scripts/lib.sh"
# shellcheck source=selftest/lib.sh
. "$top/selftest/lib.sh"
prefix=$work/stage/opt/pjctest
tests=$prefix/tests/pjctest
# A known deviation of Linux, a helper program, a new image and the shell.
sample='tcsetpgrp.orphaned-eio interp.argv-layout exec.sig.caught-reset sh.fg.continues'

builds_and_installs() {
    fresh_tree
    cd "$work/source"
    ./configure -q --cache-file=../config.cache --prefix=/opt/pjctest --disable-dependency-tracking \
        CFLAGS=-O0
    $make -j"$jobs" all bundle >"$out"
    ! grep '^  CC ' "$out" | sort | uniq -d | grep . || fail "two goals compiled these at once"
    bare_kyua list >"$work/listed"
    $make -s install DESTDIR="$work/stage"
    $make -s install DESTDIR="$work/removed"
    $make -s uninstall DESTDIR="$work/removed"
    cd "$work"
    rm -rf source
    ! find removed ! -type d | grep . || fail "uninstall left files"
}

bundle_keeps_what_the_user_wrote() {
    mkdir -p "$work/bundling/stock"
    cd "$work/bundling"
    for name in dropped edited updated; do
        echo old >"stock/$name.known"
    done
    "$top/build-aux/write-bundle" stock
    echo mine | tee bundle/known/edited.known >bundle/known/own.known
    rm stock/dropped.known
    echo new | tee stock/edited.known >stock/updated.known
    exits 0 "$top/build-aux/write-bundle" stock
    says 'keeping your bundle/known/edited.known'
    [ "$(grep . bundle/known/* | xargs)" = \
        'bundle/known/edited.known:mine bundle/known/own.known:mine bundle/known/updated.known:new' ]
    "$top/build-aux/write-bundle" --remove
    [ "$(echo bundle/*/*)" = 'bundle/known/edited.known bundle/known/own.known' ]
}

layout() {
    for command in pjctest pjctest-explore pjctest-report; do
        [ -f "$prefix/share/man/man1/$command.1" ]
        exits 0 "$prefix/bin/$command" --version
        says "^$command [0-9]"
        exits 0 "$prefix/bin/$command" --help
        says "sage: $command"
    done
    ! find "$work/stage" -perm -4000 -o -perm -2000 | grep . || fail "set-id files were installed"
    bare_kyua list -k "$tests/Kyuafile" | diff "$work/listed" -
    exits 0 "$tests/tests/terminal/t_tcsetpgrp" -l
    says '^ident: tcsetpgrp_einval$'
}

runner_finds_its_data() {
    # shellcheck disable=SC2086 # the ids are words
    exits 0 bundle/pjctest $sample
    verdicts "$out" >"$work/built"
    # shellcheck disable=SC2086
    exits 0 env PATH="$prefix/bin:$PATH" pjctest $sample
    verdicts "$out" | diff "$work/built" -
}

explorer_runs() {
    exits 0 env PATH="$prefix/bin:$PATH" pjctest-explore --seed 1 --walks 8
    cp "$out" "$work/explored.tap"
    exits 0 "$prefix/bin/pjctest-report" list "$work/explored.tap"
    says '	(pass|known)'
}

kyua_runs_and_a_report_is_written() {
    cd "$tests"
    exits 0 bare_kyua -v parallelism="$jobs" test -r "$work/kyua.db"
    exits 0 "$prefix/bin/pjctest-report" html -o "$work/html" "$work/kyua.db"
    grep -q 'tcsetpgrp.orphaned-eio' "$work/html/index.html"
}

check "install: the tarball builds in its own tree, installs and uninstalls" builds_and_installs
check "install: the bundle keeps what the user wrote" bundle_keeps_what_the_user_wrote
check "install: layout" layout
check "install: pjctest finds its data" runner_finds_its_data
check "install: pjctest-explore runs, and the report reads its output" explorer_runs
check "install: kyua test runs, and a report is written" kyua_runs_and_a_report_is_written
finish
