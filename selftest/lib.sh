# shellcheck shell=sh
# The self-tests' own small harness. They run in the build directory.

failures=0
work=$(mktemp -d "${TMPDIR:-/tmp}/pjctest-selftest.XXXXXX")
trap 'chmod -R u+rwx "$work"; rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
chmod 755 "$work"
mkdir -m 1777 "$work/tmp"
out=$work/out

# check NAME COMMAND...: the command runs under `set -e`. Status 77 skips, its last line the reason.
check() {
    check_name=$1
    shift
    set +e
    (
        set -e
        "$@"
    ) >"$work/log" 2>&1
    check_status=$?
    set -e
    case $check_status in
    0) echo "ok   $check_name" ;;
    77) echo "skip $check_name: $(tail -n 1 "$work/log")" ;;
    *)
        echo "FAIL $check_name"
        tail -n 60 "$work/log" | sed 's/^/    /'
        failures=$((failures + 1))
        ;;
    esac
}

finish() {
    [ $failures -eq 0 ]
}

fail() {
    [ ! -f "$out" ] || tail -n 50 "$out"
    echo "$*"
    exit 1
}

skip() {
    echo "$*"
    exit 77
}

# exits STATUS COMMAND...: runs it with a TMPDIR of its own, and keeps its output in $out.
exits() {
    wanted=$1
    shift
    status=0
    TMPDIR=$work/tmp "$@" >"$out" 2>&1 || status=$?
    [ $status -eq "$wanted" ] || fail "$*: exit status $status, not $wanted"
}

# Extended regular expressions that $out must match, or must not.
says() {
    for pattern; do
        grep -Eq -e "$pattern" "$out" || fail "no line matches: $pattern"
    done
}

never_says() {
    for pattern; do
        ! grep -Eq -e "$pattern" "$out" || fail "a line matches: $pattern"
    done
}

# eventually COMMAND...: polls for up to 30 s.
eventually() {
    tries=0
    until "$@"; do
        tries=$((tries + 1))
        [ $tries -lt 600 ] || fail "never came true: $*"
        sleep 0.05
    done
}

# Every process of a run has that TMPDIR, or a path under it, in its environment.
no_process_is_left() {
    # shellcheck disable=SC2062 # the operands are files
    ! printf '%s\n' "$work/tmp" | grep -lsaF -f - -- /proc/[0-9]*/environ | grep .
}

no_file_is_left() {
    [ -z "$(ls -A "$work/tmp")" ]
}

nothing_is_left() {
    no_process_is_left || fail "processes were left behind"
    no_file_is_left || fail "files were left behind: $(ls -AR "$work/tmp")"
}

# fresh_tree: a copy of the release in $work/source, and $work/config.cache to spare its probes.
fresh_tree() {
    ${MAKE:-make} -s distdir distdir="$work/source"
    [ ! -f config.cache ] || grep -v -e '^ac_cv_env_' -e '^am_cv_CC_dep' config.cache >"$work/config.cache"
}

# "ID VERDICT" for each result of a TAP file, in order of id.
verdicts() {
    awk '/^(not )?ok [0-9]+ - / {
        id = $1 == "ok" ? $4 : $5
        if ($1 == "ok")
            print id, / # SKIP/ ? "skipped" : "passed"
        else
            print id, / # TODO/ ? "expected_failure" : / # broken/ ? "broken" : "failed"
    }' "$1" | LC_ALL=C sort
}

# The same from the output of `kyua test`.
kyua_verdicts() {
    awk '$2 == "->" {
        sub(/.*:/, "", $1)
        sub(/:$/, "", $3)
        print $1, $3 == "failed" && $4 == "broken:" ? "broken" : $3
    }' "$1" | LC_ALL=C sort
}
