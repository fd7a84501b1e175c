/* What every measurement needs: its context, a clock, and the memory that it took. */
#ifndef TIMING_H
#define TIMING_H

#include <sys/resource.h>
#include <time.h>

#include "check.h"

static igabem_context *context;

/* Work on one thread is timed by the processor, as the peers are, so that other programs disturb it less. */
static clockid_t timer = CLOCK_PROCESS_CPUTIME_ID;

static double now(void) {
    struct timespec time;
    clock_gettime(timer, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Prints the least time of so many runs of the statements, or of as many as start within three seconds. */
#define TIME(name, runs, ...)                                                                                          \
    do {                                                                                                               \
        double least = INFINITY, first = now();                                                                        \
        int run = 0;                                                                                                   \
        do {                                                                                                           \
            double start = now();                                                                                      \
            __VA_ARGS__;                                                                                               \
            least = fmin(least, now() - start);                                                                        \
        } while (++run < (runs) && now() - first < 3);                                                                 \
        printf("%s %.6g\n", name, least);                                                                              \
    } while (0)

static double peak_bytes(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return 1024.0 * (double)usage.ru_maxrss;
}

#endif
