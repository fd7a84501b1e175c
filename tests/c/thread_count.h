/* Counting the threads of this process. */
#ifndef THREAD_COUNT_H
#define THREAD_COUNT_H

#ifdef _WIN32
#pragma push_macro("NEAR")
#undef NEAR
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <tlhelp32.h>
#pragma pop_macro("NEAR")

#define NAP() Sleep(1)

static inline int thread_count(void) {
    HANDLE all = CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0);
    THREADENTRY32 entry = {.dwSize = sizeof entry};
    int count = 0;
    for (BOOL found = Thread32First(all, &entry); found; found = Thread32Next(all, &entry))
        count += entry.th32OwnerProcessID == GetCurrentProcessId();
    CloseHandle(all);
    return count;
}
#else
#include <time.h>

#define NAP() nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL)

#ifdef __APPLE__
#include <libproc.h>
#include <unistd.h>

static inline int thread_count(void) {
    struct proc_taskinfo task = {0};
    proc_pidinfo(getpid(), PROC_PIDTASKINFO, 0, &task, sizeof task);
    return task.pti_threadnum;
}
#else
#include <dirent.h>

static inline int thread_count(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}
#endif
#endif

/* The kernel lists a thread for a moment after it is joined, so this waits while there are more than expected. */
static inline int thread_count_settling_at(int expected) {
    for (int wait = 0; wait < 2000 && thread_count() > expected; wait++) NAP();
    return thread_count();
}

#endif
