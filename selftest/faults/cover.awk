# usage: awk -f cover.awk -v lucky=FILE LIST COSTS BASELINE.tap FAULT.tap...
# Prints a few cheap cases that between them fail under every fault, and leave out no first part of
# an id. LIST is what `pjctest --list` prints. COSTS has a case and its microseconds on each line.
# Each line of FILE has a fault's TAP file, and a case whose failure there counts only as a last resort.
BEGIN {
    LAST_RESORT = 1000000
    while ((getline pair <lucky) > 0)
        is_lucky[pair] = 1
}

FILENAME == ARGV[1] {
    cost[order[++total] = $1] = LAST_RESORT
    meet($1, substr($1, 1, index($1, ".")))
    next
}

FILENAME == ARGV[2] {
    # The least of several runs, in steps of half a millisecond, so that noise moves little.
    if (1 + int($2 / 500) < cost[$1])
        cost[$1] = 1 + int($2 / 500)
    next
}

!/^(not )?ok [0-9]+ - / { next }

FILENAME == ARGV[3] {
    if ($1 == "not")
        cost[$5] = LAST_RESORT
    else if (!/ # SKIP/)
        holds[$4] = 1
    next
}

$1 == "not" && !/ # broken/ && ($5 in holds) {
    if ((FILENAME " " $5) in is_lucky)
        lucky_case[FILENAME] = $5
    else
        meet($5, FILENAME)
}

function meet(id, need) {
    needs[id, ++need_count[id]] = need
    met_by[need] += 0
}

# How many of the case's needs are met by exactly `times` chosen cases.
function count_met(id, times,    i, count) {
    for (i = 1; i <= need_count[id]; i++)
        count += met_by[needs[id, i]] == times
    return count
}

function choose(id, change,    i) {
    is_chosen[id] = change > 0
    for (i = 1; i <= need_count[id]; i++)
        met_by[needs[id, i]] += change
}

END {
    for (fault in lucky_case)
        if (!(fault in met_by))
            meet(lucky_case[fault], fault)
    do {
        best = ""
        best_worth = 0
        for (i = 1; i <= total; i++) {
            id = order[i]
            if (!is_spent[id] && (worth = count_met(id, 0) / cost[id]) > best_worth) {
                best = id
                best_worth = worth
            }
            is_spent[id] = is_spent[id] || worth == 0
        }
        if (best != "")
            choose(chosen[++rounds] = best, 1)
    } while (best != "")
    # A later choice may have made an earlier one needless.
    for (; rounds > 0; rounds--)
        if (count_met(chosen[rounds], 1) == 0)
            choose(chosen[rounds], -1)
    print "# The cases of `pjctest --quick`. `make quick-list` writes this file."
    for (i = 1; i <= total; i++)
        if (is_chosen[order[i]])
            print order[i]
}
