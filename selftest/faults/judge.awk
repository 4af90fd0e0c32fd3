# Compares a run under one fault (second file) with the baseline (first file).
# Prints `ok` if the suite did its job, `skip` if the fault's cases cannot run here, or `FAIL`,
# and exits 0, 77 or 1. Needs patterns.awk.
function complain(problem) {
    problems = problems "\n    " problem
}

/^(not )?ok [0-9]+ - / {
    id = $1 == "ok" ? $4 : $5
    verdict = $1 == "ok" ? (/ # SKIP/ ? "skipped" : "pass") : (/ # broken/ ? "broken" : "fail")
    if (FILENAME == ARGV[1])
        before[id] = verdict
    else
        after[order[++total] = id] = verdict
}

/^# summary: / && FILENAME == ARGV[2] { finished = 1 }

END {
    if (!finished)
        complain("the run did not finish")
    count = named == "-" ? 0 : split(named, patterns, " ")
    for (p = 1; p <= count; p++) {
        caught = passed = seen = 0
        for (i = 1; i <= total; i++) {
            id = order[i]
            if (!covers(patterns[p], id))
                continue
            seen++
            passed += before[id] == "pass"
            caught += before[id] == "pass" && after[id] == "fail"
            if (before[id] == "pass" && after[id] == "broken")
                complain(id " is broken, where it should fail")
        }
        if (!seen || (passed && !caught))
            complain(patterns[p] (seen ? " did not fail" : " names no case"))
        catches += caught
    }
    for (i = 1; i <= total; i++) {
        id = order[i]
        if (before[id] == "pass" && after[id] ~ /fail|broken/ &&
            (named == "-" || !any_covers(named " " related, id)))
            complain(id (named == "-" ? " raised a false alarm: " : " is unrelated, yet: ") after[id])
    }
    if (problems != "")
        print "FAIL " name problems
    else if (named != "-" && !catches)
        print "skip " name ": its cases do not pass here without the fault"
    else
        print "ok   " name (named == "-" ? " (permitted)" : "")
    exit problems != "" ? 1 : named != "-" && !catches ? 77 : 0
}
