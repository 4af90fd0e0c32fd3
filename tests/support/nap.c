#include "nap.h"

#include <time.h>

void take_nap(long long microseconds)
{
    const struct timespec length = {(time_t)(microseconds / 1000000),
                                    (long)(microseconds % 1000000) * 1000};

    nanosleep(&length, NULL);
}
