#include "pjctest.h"

CASE("tty.write.tostop-sigttou")
{
    struct terminal *tty = terminal_login();
    struct actor *job = start_job(SELF, "job");

    terminal_set_flag(tty, TOSTOP);
    BEGIN(with_text(job, "hello\n"), write, STDOUT_FILENO);

    EXPECT_STOPPED(job, SIGTTOU);
    EXPECT_NO_OUTPUT(tty);
}
