#include "common/catalogue.h"

#include "common/text.h"

#include <string.h>

enum {
    COMPARED_LENGTH = 96
};

const struct requirement *requirement_of(const char *case_id)
{
    /* Ids mostly come in the catalogue's order, so each search starts where the last one ended. */
    static size_t at;
    const size_t length = strcspn(case_id, "/");

    for (size_t tried = 0; tried < catalogue_size; tried++) {
        if (strncmp(catalogue[at].id, case_id, length) == 0 && catalogue[at].id[length] == '\0')
            return &catalogue[at];
        at = at + 1 < catalogue_size ? at + 1 : 0;
    }
    return NULL;
}

const char *level_name(enum level level)
{
    static const char *const names[] = {"shall", "xsi", "spn", "up", "cpt", "ps", "may", "ext"};

    return names[level];
}

const char *requirement_source(const struct requirement *requirement)
{
    return requirement->section[0] == 'X' ? "POSIX.1-2024 " : "";
}

static bool covers_whole_parts(const char *pattern, const char *id)
{
    return starts_with(id, pattern) && strchr("./", id[strlen(pattern)]) != NULL;
}

bool pattern_covers(const char *pattern, const char *case_id)
{
    const size_t length = strlen(pattern);

    if (pattern[0] == '=')
        return strcmp(pattern + 1, case_id) == 0;
    if (length > 0 && pattern[length - 1] == '*')
        return strncmp(pattern, case_id, length - 1) == 0;
    if (length == 0 || !starts_with(case_id, pattern))
        return false;
    if (covers_whole_parts(pattern, case_id) || pattern[length - 1] == '/')
        return true;
    if (strchr(pattern, '/') != NULL)
        return false;
    for (size_t i = 0; i < catalogue_size; i++) {
        if (covers_whole_parts(pattern, catalogue[i].id))
            return false;
    }
    return true;
}

bool pattern_names_a_requirement(const char *pattern)
{
    if (strchr(pattern, '/') != NULL)
        return requirement_of(pattern + (pattern[0] == '=')) != NULL;
    for (size_t i = 0; i < catalogue_size; i++) {
        if (pattern_covers(pattern, catalogue[i].id))
            return true;
    }
    return false;
}

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t edit_distance(const char *from, const char *to)
{
    const size_t from_length = smaller(strlen(from), COMPARED_LENGTH);
    const size_t to_length = smaller(strlen(to), COMPARED_LENGTH);
    size_t row[COMPARED_LENGTH + 1];

    for (size_t j = 0; j <= COMPARED_LENGTH; j++)
        row[j] = j;
    for (size_t i = 1; i <= from_length; i++) {
        size_t diagonal = row[0];

        row[0] = i;
        for (size_t j = 1; j <= to_length; j++) {
            const size_t replaced = diagonal + (from[i - 1] != to[j - 1]);

            diagonal = row[j];
            row[j] = smaller(replaced, smaller(row[j], row[j - 1]) + 1);
        }
    }
    return row[to_length];
}

const char *nearest_requirement_id(const char *misspelt)
{
    const char *nearest = catalogue[0].id;
    size_t least = edit_distance(misspelt, nearest);

    for (size_t i = 1; i < catalogue_size; i++) {
        const size_t distance = edit_distance(misspelt, catalogue[i].id);

        if (distance < least) {
            least = distance;
            nearest = catalogue[i].id;
        }
    }
    return nearest;
}
