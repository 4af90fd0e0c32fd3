# Case patterns, as in known-deviations files, but never guessing at a missing `*`.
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
