/* The library on a host's own threads. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "guest.h"
#include "solids.h"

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
    TRY(igabem_solution_write_svg(adapt_to(reference(NULL, "microstrip_thick").problem, 1e-4), "small_stack.svg"));
    TRY(igabem_solution_write_svg(adapt_to(reference_solid(NULL, "cook").problem, 1e-4), "small_stack.svg"));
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

typedef struct {
    const igabem_solution *solution;
    atomic_int *waiting;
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
    for (--*own->waiting; *own->waiting;) sched_yield();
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
    atomic_int waiting = 16;
    const igabem_solution *solution = adapt_to(plate(wave, NULL), 1e-5);
    for (int i = 0; i < 16; i++) {
        readers[i] = (reader){solution, &waiting, i, {0}, 0};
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

int main(int argc, char **argv) {
    RUN(a_stack_of_128_kib_is_enough);
    RUN(many_threads_may_read_one_solution);
    RUN(a_callback_may_call_the_library_on_the_hosts_thread);
    return failures != 0;
}
