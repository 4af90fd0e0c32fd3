/* What Kyua costs by itself: a program of ten ATF cases that do nothing. */
#include <atf-c.h>

/* clang-format off */
#define EACH_CASE(apply) \
    apply(a) apply(b) apply(c) apply(d) apply(e) apply(f) apply(g) apply(h) apply(i) apply(j)
#define DEFINE(name) ATF_TC_WITHOUT_HEAD(name); ATF_TC_BODY(name, tc) { (void)tc; }
#define ADD(name) ATF_TP_ADD_TC(tp, name);

EACH_CASE(DEFINE)

ATF_TP_ADD_TCS(tp)
{
    EACH_CASE(ADD)
    return atf_no_error();
}
/* clang-format on */
