#include "pjctest.h"

STEP(expect_disposition_default)
{
    EXPECT_STR(disposition_of(arg[0]), "default");
    return 0;
}

CASE("exec.sig.caught-reset")
{
    IN_CHILD("child") {
        const struct continuation *next = CONTINUATION(expect_disposition_default, SIGUSR1);

        catch_signal(SIGUSR1);
        SETUP(execv(next->path, next->argv));
    }
}
