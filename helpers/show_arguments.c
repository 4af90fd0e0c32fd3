/*
 * Prints what main() was given, as records that each end in a null byte: "a" and an argument,
 * "e" and a string of the environment, or "u" if argv[argc] is not a null pointer.
 */
#include <stdio.h>

extern char **environ;

int main(int argc, char **argv)
{
    for (int i = 0; i < argc; i++)
        printf("a%s%c", argv[i] == NULL ? "(null pointer)" : argv[i], '\0');
    if (argv[argc] != NULL)
        printf("u%c", '\0');
    for (char **entry = environ; *entry != NULL; entry++)
        printf("e%s%c", *entry, '\0');
    return fflush(stdout) == 0 ? 0 : 1;
}
