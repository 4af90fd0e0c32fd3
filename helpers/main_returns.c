/* usage: main_returns VALUE [TEXT]. Leaves TEXT in the buffer of stdout, and returns VALUE. */
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc > 2)
        fputs(argv[2], stdout);
    return argc > 1 ? (int)strtol(argv[1], NULL, 10) : EXIT_FAILURE;
}
