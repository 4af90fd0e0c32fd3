# Reads `pjctest --list` and then the .tsv files. Prints a line for each chosen fault:
#     library|name|cases that must fail|cases that may|ids of the cases to run
# Variables: wanted (libraries and faults, or none for all) and sample (0 for none).
BEGIN { FS = "\t" }

NR == FNR {
    split($0, word, /[ \t]/)
    ids[++total] = word[1]
    next
}

/^(#|$)/ { next }

{
    library = FILENAME
    sub(/.*\//, "", library)
    sub(/\.tsv$/, "", library)
    # Counted before choosing, so that a fault has the same sample when it runs alone.
    turn++
    if (wanted != "" && !index(" " wanted " ", " " library " ") && !index(" " wanted " ", " " $1 " "))
        next
    permitted = $2 == "-"
    printf "%s|%s|%s|%s|", library, $1, $2, $3
    # Ids are in catalogue order, so every N-th of them reaches all areas.
    for (i = 1; i <= total; i++)
        if ((sample && (permitted || i % sample == turn % sample)) ||
            any_covers(permitted ? $3 : $2, ids[i]))
            printf " %s", ids[i]
    print ""
}
