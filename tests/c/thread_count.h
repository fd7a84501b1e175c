/* Counting the threads of this process. */
#ifndef THREAD_COUNT_H
#define THREAD_COUNT_H

#include <dirent.h>
#include <time.h>

static inline int thread_count(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* The kernel lists a thread for a moment after it is joined, so this waits while there are more than expected. */
static inline int thread_count_settling_at(int expected) {
    for (int wait = 0; wait < 2000 && thread_count() > expected; wait++)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    return thread_count();
}

#endif
