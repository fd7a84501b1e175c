/* The library in a Linux process that forks, takes signals and counts its threads. */
#define _GNU_SOURCE
#include <glob.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest.h"
#include "thread_count.h"

/* Runs checks in a copy of this process, which has none of the threads that other tests have left. */
static void in_a_child(void (*checks)(void)) {
    int status = -1;
    fflush(stdout);
    if (fork() == 0) {
        alarm(120);
        failures = 0;
        checks();
        fflush(stdout);
        _exit(failures != 0);
    }
    wait(&status);
    CHECK(status == 0, "the child ended with %#x", status);
}

static void a_handle_keeps_working_after_fork(void) {
    igabem_problem *problem = plate(abscissa, NULL);
    double energy = energy_to(problem, 1e-5);
    int status = -1;
    if (fork() == 0) {
        alarm(120);
        int same = energy_to(problem, 1e-5) == energy;
        igabem_problem_free(problem);
        _exit(!same || energy_to(plate(abscissa, NULL), 1e-5) != energy);
    }
    wait(&status);
    CHECK(status == 0, "the child ended with %#x", status);
    igabem_problem_free(problem);
}

static void nothing_is_printed_and_no_signal_is_taken(void) {
    FILE *captured = tmpfile();
    int out = dup(1), err = dup(2);
    fflush(NULL);
    dup2(fileno(captured), 1), dup2(fileno(captured), 2);
    igabem_sketch_read_dxf(NULL, NULL, NULL);
    energy_to(plate(abscissa, NULL), 1e-5);
    fflush(NULL);
    dup2(out, 1), dup2(err, 2);
    NEAR(lseek(fileno(captured), 0, SEEK_END), 0, 0);
    for (int number = 1; number <= SIGRTMAX; number++) {
        struct sigaction action = {0};
        sigaction(number, NULL, &action);
        CHECK(action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN, "signal %d has a handler", number);
    }
}

/* Asks each thread of this process but the first which signals it blocks. */
static void check_workers_masks(int expected_workers) {
    const int synchronous[] = {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    unsigned long long expected = ~0ull, blocked;
    for (int i = 0; i < COUNT(synchronous); i++) expected &= ~(1ull << (synchronous[i] - 1));
    /* These cannot be blocked, or belong to the C library. */
    expected &= ~(1ull << (SIGKILL - 1) | 1ull << (SIGSTOP - 1));
    for (int number = 32; number < SIGRTMIN; number++) expected &= ~(1ull << (number - 1));

    glob_t threads;
    glob("/proc/self/task/*/status", 0, NULL, &threads);
    int workers = 0;
    for (size_t i = 0, waits = 0; i < threads.gl_pathc; i++) {
        FILE *status = fopen(threads.gl_pathv[i], "r");
        char line[256];
        int id = 0;
        while (fgets(line, sizeof line, status)) {
            sscanf(line, "Pid: %d", &id);
            if (id == getpid() || sscanf(line, "SigBlk: %llx", &blocked) != 1) continue;
            /* Until a new thread first runs, the C library blocks even these. Ask it again. */
            if (blocked >> (SIGSEGV - 1) & 1 && waits++ < 10000) {
                nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
                i--;
                break;
            }
            CHECK(blocked == expected, "a worker blocks %llx, not %llx", blocked, expected);
            workers++;
        }
        fclose(status);
    }
    NEAR(workers, expected_workers, 0);
    globfree(&threads);
}

static void wait_for_sigterm_after_a_solve(void) {
    sigset_t before, after, term;
    int taken = 0;
    sigemptyset(&before), sigaddset(&before, SIGUSR1), sigaddset(&before, SIGRTMAX);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    energy_to(plate(abscissa, NULL), 1e-5);
    check_workers_masks(2);

    sigemptyset(&term), sigaddset(&term, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &term, &after);
    for (int number = 1; number <= SIGRTMAX; number++)
        NEAR(sigismember(&after, number), sigismember(&before, number), 0);
    kill(getpid(), SIGTERM);
    sigwait(&term, &taken);
    NEAR(taken, SIGTERM, 0);
}

static void workers_block_signals_and_the_hosts_mask_stays(void) { in_a_child(wait_for_sigterm_after_a_solve); }

enum { HOSTS = 8, EACH = 10 };

/* Keeps some geometries that were made without a context, and solved on. */
static void *solve_without_context(void *kept) {
    for (igabem_geometry **geometry = kept; geometry < (igabem_geometry **)kept + EACH; geometry++) {
        igabem_sketch *sketch = new_sketch();
        double capacity;
        /* In so many pieces that there is work to share. */
        for (int i = 0; i < 300; i++) TRY(igabem_sketch_add_line(sketch, i / 100.0, 0, (i + 1) / 100.0, 0));
        TRY(igabem_logarithmic_capacity(*geometry = finish(sketch), NULL, &capacity));
        CLOSE(capacity, 0.75, 1e-6);
    }
    return NULL;
}

/* The workers that a context with all cores starts. */
static int pool_size;

static void a_child_gets_a_pool_of_its_own(void) {
    igabem_geometry *kept[EACH];
    solve_without_context(kept);
    NEAR(thread_count_settling_at(1 + pool_size), 1 + pool_size, 0);
    for (int i = 0; i < EACH; i++) igabem_geometry_free(kept[i]);
    NEAR(thread_count_settling_at(1), 1, 0);
}

static void share_a_pool_among_threads(void) {
    igabem_context *context;
    double capacity;
    TRY(igabem_context_new(0, 0, &context));
    igabem_geometry *geometry = islands(context, 30);
    TRY(igabem_logarithmic_capacity(geometry, NULL, &capacity));
    pool_size = thread_count() - 1;
    igabem_geometry_free(geometry), igabem_context_free(context);

    for (int round = 0; round < 2; round++) {
        igabem_geometry *kept[HOSTS * EACH];
        pthread_t hosts[HOSTS];
        for (int i = 0; i < HOSTS; i++) pthread_create(hosts + i, NULL, solve_without_context, kept + i * EACH);
        for (int i = 0; i < HOSTS; i++) pthread_join(hosts[i], NULL);
        in_a_child(a_child_gets_a_pool_of_its_own);
        for (int i = 0; i < HOSTS * EACH; i++) {
            NEAR(thread_count_settling_at(1 + pool_size), 1 + pool_size, 0);
            igabem_geometry_free(kept[i]);
        }
        NEAR(thread_count_settling_at(1), 1, 0);
    }
}

static void geometries_without_a_context_share_a_pool_that_ends_with_the_last(void) {
    in_a_child(share_a_pool_among_threads);
}

int main(int argc, char **argv) {
    RUN(a_handle_keeps_working_after_fork);
    RUN(nothing_is_printed_and_no_signal_is_taken);
    RUN(workers_block_signals_and_the_hosts_mask_stays);
    RUN(geometries_without_a_context_share_a_pool_that_ends_with_the_last);
    return failures != 0;
}
