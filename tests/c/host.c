/* The library as a guest in someone else's process. */
#define _GNU_SOURCE
#include <fenv.h>
#include <glob.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "shapes.h"
#include "thread_count.h"

/* An L with a hole, on three threads. Its mixed conditions need the fast solver. */
static igabem_problem *plate(igabem_function datum, void *user) {
    igabem_context *context;
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_context_new(3, 0, &context));
    TRY(igabem_sketch_add_polyline(sketch, 6, (const double[]){0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2}, NULL, 1));
    add_circle(sketch, 0.5, 0.5, 0.25);
    igabem_geometry *geometry = finish_in(context, sketch);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, datum, user));
    TRY(igabem_problem_set_neumann(problem, CURVE(2), 0, NULL, NULL));
    igabem_geometry_free(geometry), igabem_context_free(context);
    return problem;
}

static double energy_to(const igabem_problem *problem, double tolerance) {
    igabem_solution *solution = adapt_to(problem, tolerance);
    double energy = energy_of(solution);
    igabem_solution_free(solution);
    return energy;
}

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

/* Traps, rounding mode, flags and, where there is one, the register that also holds flush-to-zero. */
static uint64_t float_state(void) {
    uint64_t state = (uint64_t)(fegetexcept() | fegetround() << 8 | fetestexcept(FE_ALL_EXCEPT) << 24);
#ifdef __SSE__
    state |= (uint64_t)_mm_getcsr() << 32;
#endif
    return state;
}

static int32_t abscissa_in_state(void *expected, const igabem_points *at, double *values) {
    return float_state() != *(uint64_t *)expected || abscissa(NULL, at, values);
}

static int32_t monitor_in_state(void *expected, const igabem_progress *progress) {
    return (void)progress, float_state() != *(uint64_t *)expected;
}

static void the_floating_point_state_is_the_hosts_own(void) {
    /* Corners, a point outside and one at infinity divide by zero and make NaN. */
    const double xy[] = {1, 1, 0, 0, 0.3, 1.5, 3, 3, INFINITY, 0};
    const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    double results[4][15];
    for (int mode = 0; mode < 4; mode++) {
        igabem_options *options = with_tolerance(1e-5);
        igabem_solution *solution;
        uint64_t before;
        feclearexcept(FE_ALL_EXCEPT);
        fesetround(modes[mode]);
        feenableexcept(mode ? FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW : 0);
#ifdef __SSE__
        _mm_setcsr(_mm_getcsr() | (mode ? 0x8040 : 0));
#endif
        before = float_state();
        igabem_problem *problem = plate(abscissa_in_state, &before);
        TRY(igabem_options_set_monitor(options, monitor_in_state, &before));
        TRY(igabem_adapt(problem, NULL, options, &solution));
        TRY(igabem_solution_potential(solution, 5, xy, results[mode], results[mode] + 5));
        uint64_t after = float_state();
        fesetenv(FE_DFL_ENV);
        CHECK(after == before && !memcmp(results[mode], results[0], sizeof *results), "in mode %d", mode);
        igabem_solution_free(solution), igabem_problem_free(problem), igabem_options_free(options);
    }
    /* Equal bits would also hold if all were NaN. On the boundary u = x. */
    NEAR(results[0][0], 1, 1e-5);
    CHECK(results[0][2] > 0 && results[0][2] < 1 && isnan(results[0][3]), "inside and outside");
}

static void *do_everything(void *energy) {
    igabem_sketch *sketch = new_sketch();
    igabem_geometry *square;
    igabem_problem *problem = plate(abscissa, NULL), *deep;
    igabem_solution *solution = adapt_to(problem, 1e-8);
    *(double *)energy = energy_of(solution);
    TRY(igabem_solution_write_svg(solution, "small_stack.svg"));
    TRY(igabem_sketch_read_dxf(sketch, SOURCE_DIR "/examples-c/duct.dxf", NULL));
    finish(sketch), islands(NULL, 3000);
    igabem_space *graded = graded_square(NULL, 1000, &square);
    TRY(igabem_problem_single_layer(square, one, NULL, wave, NULL, &deep));
    for (int choice = 0; choice < 4; choice++)
        estimate_of(solve_on(deep, graded, choice & 1, 1 + choice / 2), choice & 1);
    return NULL;
}

static void a_stack_of_128_kib_is_enough(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    double energy = 0;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 128 << 10);
    pthread_create(&thread, &attributes, do_everything, &energy);
    pthread_join(thread, NULL);
    CLOSE(energy, energy_to(plate(abscissa, NULL), 1e-5), 1e-9);
}

/* Every order of the six that the others are made from, with the two others at each place in turn. */
static void handles_can_be_freed_in_every_order(void) {
    for (int order = 0; order < 720; order++) {
        igabem_context *context;
        igabem_sketch *sketch = new_sketch();
        igabem_problem *problem;
        igabem_space *space;
        igabem_system *system;
        igabem_solution *solution;
        igabem_indicators *indicators;
        igabem_marking *marking;
        TRY(igabem_context_new(2, 0, &context));
        TRY(igabem_sketch_add_line(sketch, 0, 0, 1, 0));
        igabem_geometry *geometry = finish_in(context, sketch);
        TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &problem));
        TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 0, &space));
        TRY(igabem_assemble(problem, space, NULL, &system));
        TRY(igabem_solve(system, &solution));
        TRY(igabem_estimate(solution, 0, &indicators));
        TRY(igabem_mark(indicators, 1, &marking));
        int left[] = {0, 1, 2, 3, 4, 5};
        for (int count = 6, rest = order; count > 0; rest /= count--) {
            int next = left[rest % count];
            left[rest % count] = left[count - 1];
            if (next == 0) igabem_context_free(context);
            if (next == 1) igabem_geometry_free(geometry);
            if (next == 2) igabem_problem_free(problem);
            if (next == 3) igabem_space_free(space);
            if (next == 4) igabem_system_free(system);
            if (next == 5) igabem_solution_free(solution), solution = NULL;
            if (count == 1 + order % 6) igabem_indicators_free(indicators);
            if (count == 1 + order / 120) igabem_marking_free(marking);
            /* One constant on a unit segment has the energy 4 pi / 3. */
            if (solution) CLOSE(energy_of(solution), 4 * PI / 3, 1e-14);
        }
    }
}

typedef struct {
    const igabem_solution *solution;
    pthread_barrier_t *start;
    int64_t number;
    double results[3 * 500 + 2];
    int has_own_message;
} reader;

static void *read_solution(void *argument) {
    reader *own = argument;
    double xy[1000], flux;
    char expected[32];
    for (int i = 0; i < 1000; i++) xy[i] = fmod(0.618 * i * i, 2);
    igabem_solution_flux(own->solution, CURVE(100 + own->number), &flux);
    pthread_barrier_wait(own->start);
    TRY(igabem_solution_potential(own->solution, 500, xy, own->results + 2, own->results + 502));
    own->results[0] = estimate_of(own->solution, IGABEM_ESTIMATOR_FAERMANN);
    own->results[1] = flux_of(own->solution, CURVE(6));
    snprintf(expected, sizeof expected, "curve %d ", 100 + (int)own->number);
    own->has_own_message = strstr(igabem_last_error(), expected) != NULL;
    return NULL;
}

static void many_threads_may_read_one_solution(void) {
    static reader readers[16];
    pthread_t threads[16];
    pthread_barrier_t start;
    const igabem_solution *solution = adapt_to(plate(wave, NULL), 1e-5);
    pthread_barrier_init(&start, NULL, 16);
    for (int i = 0; i < 16; i++) {
        readers[i] = (reader){solution, &start, i, {0}, 0};
        pthread_create(threads + i, NULL, read_solution, readers + i);
    }
    for (int i = 0; i < 16; i++) {
        pthread_join(threads[i], NULL);
        CHECK(readers[i].has_own_message && !memcmp(readers[i].results, readers[0].results, sizeof readers->results),
              "thread %d", i);
    }
    /* Equal bits would also hold if all were NaN. The first point is (0, 0.618), where u is given. */
    CHECK(readers[0].results[0] > 0, "the estimate is %g", readers[0].results[0]);
    NEAR(readers[0].results[2], cos(3 * 0.618), 1e-5);
}

static pthread_t host_thread;

/* The datum is another solution's potential. */
static int32_t potential_of(void *solution, const igabem_points *at, double *values) {
    return !pthread_equal(pthread_self(), host_thread) ||
           igabem_solution_potential(solution, at->count, at->xy, values, NULL);
}

static int32_t free_problem(void *problem, const igabem_progress *progress) {
    igabem_problem_free(*(igabem_problem **)problem);
    *(igabem_problem **)problem = NULL;
    return (void)progress, !pthread_equal(pthread_self(), host_thread);
}

static void a_callback_may_call_the_library_on_the_hosts_thread(void) {
    igabem_context *context;
    igabem_sketch *large = new_sketch(), *small = new_sketch();
    igabem_options *options = with_tolerance(1e-4);
    igabem_solution *inner;
    host_thread = pthread_self();
    TRY(igabem_context_new(3, 0, &context));
    add_box(large, -2, -2, 2, 2), add_box(small, 0, 0, 1, 1);
    igabem_geometry *outside = finish_in(context, large), *inside = finish_in(context, small);
    igabem_problem *first = laplace(outside, IGABEM_INTERIOR), *second = laplace(inside, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(first, 0, NULL, 0, abscissa, NULL));
    igabem_solution *outer = adapt_to(first, 1e-4);
    TRY(igabem_problem_set_dirichlet(second, 0, NULL, 0, potential_of, outer));
    TRY(igabem_options_set_monitor(options, free_problem, &second));
    TRY(igabem_adapt(second, NULL, options, &inner));
    CLOSE(energy_of(inner), 1, 1e-8);
    CHECK(!second, "the monitor was never called");
    igabem_solution_free(inner), igabem_solution_free(outer), igabem_problem_free(first), igabem_options_free(options);
    igabem_geometry_free(outside), igabem_geometry_free(inside), igabem_context_free(context);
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
    RUN(a_stack_of_128_kib_is_enough);
    RUN(a_handle_keeps_working_after_fork);
    RUN(the_floating_point_state_is_the_hosts_own);
    RUN(handles_can_be_freed_in_every_order);
    RUN(many_threads_may_read_one_solution);
    RUN(a_callback_may_call_the_library_on_the_hosts_thread);
    RUN(nothing_is_printed_and_no_signal_is_taken);
    RUN(workers_block_signals_and_the_hosts_mask_stays);
    RUN(geometries_without_a_context_share_a_pool_that_ends_with_the_last);
    return failures != 0;
}
