/* The key that each thread made last, for faults that run its destructor out of turn. */
#ifndef PJC_FAULT_THREAD_KEY_H
#define PJC_FAULT_THREAD_KEY_H

#include "fault.h"

static _Thread_local pthread_key_t last_key;
static _Thread_local void (*last_destructor)(void *);

/* NOLINTNEXTLINE(misc-definitions-in-headers): each library includes this once */
int pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
    const int error = REAL(pthread_key_create)(key, destructor);

    last_key = *key;
    last_destructor = destructor;
    return error;
}

static inline void run_last_destructor(void)
{
    if (last_destructor != NULL && pthread_getspecific(last_key) != NULL)
        last_destructor(pthread_getspecific(last_key));
}

#endif
