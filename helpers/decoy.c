/* Stands where an exec must not look. Its record, in the form of show_arguments, gives it away. */
#include <stdio.h>

int main(void)
{
    printf("d%c", '\0');
    return fflush(stdout) == 0 ? 0 : 1;
}
