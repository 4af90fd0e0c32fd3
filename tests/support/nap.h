#ifndef PJC_NAP_H
#define PJC_NAP_H

/*
 * Nothing tells that another process has blocked in a call. A nap makes it likely, so that the
 * harder path is tried; a conforming system passes however the race goes. The only other use for
 * one is where elapsed time is itself under test.
 */
enum {
    NAP_MICROSECONDS = 1000
};
void take_nap(long long microseconds);

#endif
