/* Threads as set-up steps. Without threads, these end the case through absent(). */
#ifndef PJC_THREAD_H
#define PJC_THREAD_H

#include "case/posix.h"

pthread_t start_thread(void *(*function)(void *), void *argument);
void *join_thread(pthread_t thread);
/* A second thread that only exists, with every signal blocked. */
void start_idle_thread(void);

#endif
