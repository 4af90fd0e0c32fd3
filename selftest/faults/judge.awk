# Compares a run under one fault (second file) with the baseline (first file).
# Exits 0 if the suite did its job, 77 if the fault's cases cannot run here, and 1 otherwise.
function covers(pattern, id) {
    if (pattern ~ /^=/)
        return substr(pattern, 2) == id
    if (pattern ~ /\*$/)
        return index(id, substr(pattern, 1, length(pattern) - 1)) == 1
    return id == pattern || index(id, pattern ".") == 1 || index(id, pattern "/") == 1
}

function any_covers(patterns, id,    list, count, i) {
    count = split(patterns, list, " ")
    for (i = 1; i <= count; i++)
        if (covers(list[i], id))
            return 1
    return 0
}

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
    if (problems != "") {
        print "FAIL " name problems
        exit 1
    }
    if (named != "-" && !catches) {
        print "skip " name ": its cases do not pass here without the fault"
        exit 77
    }
    print "ok   " name (named == "-" ? " (permitted)" : "")
}
