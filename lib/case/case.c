#include "pjctest.h"

#include "case/journal.h"

static struct test_case *cases[CASE_LIMIT];
static size_t case_count;

static _Noreturn void reject(const char *id, const char *problem)
{
    fprintf(stderr, "pjctest: case %s %s\n", id, problem);
    exit(2);
}

void case_register(struct test_case *declared)
{
    if (case_count == CASE_LIMIT)
        reject(declared->id, "is one more than CASE_LIMIT allows");
    cases[case_count++] = declared;
}

static int compare_cases(const void *a, const void *b)
{
    const struct test_case *left = *(struct test_case *const *)a;
    const struct test_case *right = *(struct test_case *const *)b;

    if (left->requirement != right->requirement)
        return left->requirement < right->requirement ? -1 : 1;
    return strcmp(left->id, right->id);
}

static void sort_cases(void)
{
    for (size_t i = 0; i < case_count; i++) {
        cases[i]->requirement = requirement_of(cases[i]->id);
        if (cases[i]->requirement == NULL)
            reject(cases[i]->id, "has no row in tests/requirements.tsv");
    }
    qsort(cases, case_count, sizeof(struct test_case *), compare_cases);
    for (size_t i = 1; i < case_count; i++) {
        if (strcmp(cases[i - 1]->id, cases[i]->id) == 0)
            reject(cases[i]->id, "is declared twice");
    }
}

const struct test_case *const *all_cases(size_t *count)
{
    if (case_count > 0 && cases[0]->requirement == NULL)
        sort_cases();
    *count = case_count;
    return (const struct test_case *const *)cases;
}

static void skip_unless_needs_are_met(unsigned needs)
{
    if ((needs & NEEDS_ROOT) != 0 && geteuid() != 0)
        skip("needs root");
    if ((needs & NEEDS_SYSTEM_SHELL) != 0 && access(SYSTEM_SHELL, X_OK) != 0)
        skip("needs a shell at " SYSTEM_SHELL);
    if ((needs & NEEDS_USER_DATABASE) != 0 && getpwuid(getuid()) == NULL)
        skip("needs an entry in the user database");
}

void case_run(const struct test_case *test)
{
    journal_learn_pid(getpid());
    journal_send(RECORD_BORN, 0, "case");
    skip_unless_needs_are_met(test->needs);
    test->body();
    join_remaining_children();
    fail_if_a_child_crashed();
    journal_send(RECORD_FINISHED, 0, "");
    _exit(0);
}
