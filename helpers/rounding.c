/*
 * usage: rounding fork|exec
 * Rounds upward, then prints the rounding direction that a child or a new image finds; prints
 * nothing if the direction cannot be set. Only this program needs the maths library.
 */
#include "config.h"

#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#ifdef HAVE_FESETROUND
#include <fenv.h>
#endif

#if defined(FE_UPWARD) && defined(FE_TONEAREST)
/* Arithmetic is asked too, since fegetround() may read only one of several units. */
static const char *direction(void)
{
    const volatile float one = 1;
    const volatile float tiny = 1e-30F;
    const volatile float sum = one + tiny;

    if (fegetround() == FE_UPWARD && sum > one)
        return "upward";
    return fegetround() == FE_TONEAREST && sum == one ? "to nearest" : "in some other way";
}

int main(int argc, char **argv)
{
    if (argc < 2)
        return fputs(direction(), stdout) == EOF;
    if (fesetround(FE_UPWARD) != 0 || strcmp(direction(), "upward") != 0)
        return 0;
    if (strcmp(argv[1], "exec") == 0) {
        execl(argv[0], argv[0], (char *)NULL);
        return 1;
    }
    const pid_t pid = fork();

    if (pid == 0)
        return fputs(direction(), stdout) == EOF;
    return pid == -1 || waitpid(pid, NULL, 0) != pid;
}
#else
int main(void)
{
    return 0;
}
#endif
