/* The tests' harness, and the steps that most of them take. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <string.h>

#include "try.h"

static int failures;

#define CHECK(condition, ...)                                                                                          \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            printf("%s:%d: FAILED %s: ", __FILE__, __LINE__, #condition);                                              \
            printf(__VA_ARGS__);                                                                                       \
            putchar('\n');                                                                                             \
            failures++;                                                                                                \
        }                                                                                                              \
    } while (0)

/* Within an absolute tolerance. NaN is never within. */
#define NEAR(value, expected, tolerance)                                                                               \
    do {                                                                                                               \
        double value_ = (value), expected_ = (expected), tolerance_ = (tolerance);                                     \
        CHECK(fabs(value_ - expected_) <= tolerance_, "%s is %.16g, not %.16g within %.1e", #value, value_, expected_, \
              tolerance_);                                                                                             \
    } while (0)

#define CLOSE(value, expected, relative) NEAR(value, expected, (relative)*fabs((double)(expected)))

/* The call fails with this status, and a message that contains these words. */
#define FAILS(call, status, words)                                                                                     \
    do {                                                                                                               \
        igabem_status status_ = (call);                                                                                \
        CHECK(status_ == (status) && strstr(igabem_last_error(), words), "%s gave %d: %s", #call, status_,             \
              igabem_last_error());                                                                                    \
    } while (0)

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* Runs a test, unless the command line names another. */
#define RUN(test)                                                                                                      \
    do {                                                                                                               \
        if (argc < 2 || strstr(#test, argv[1])) {                                                                      \
            int before_ = failures;                                                                                    \
            test();                                                                                                    \
            printf("%s %s\n", failures == before_ ? "ok    " : "FAILED", #test);                                       \
            fflush(stdout);                                                                                            \
        }                                                                                                              \
    } while (0)

static inline igabem_sketch *new_sketch(void) {
    igabem_sketch *sketch;
    TRY(igabem_sketch_new(&sketch));
    return sketch;
}

static inline void add_box(igabem_sketch *sketch, double x0, double y0, double x1, double y1) {
    const double xy[] = {x0, y0, x1, y0, x1, y1, x0, y1};
    TRY(igabem_sketch_add_polyline(sketch, 4, xy, NULL, 1));
}

static inline void add_circle(igabem_sketch *sketch, double x, double y, double radius) {
    TRY(igabem_sketch_add_arc(sketch, x, y, radius, 0, 2 * PI));
}

/* Frees the sketch. */
static inline igabem_geometry *finish(igabem_sketch *sketch) {
    igabem_geometry *geometry;
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));
    igabem_sketch_free(sketch);
    return geometry;
}

static inline igabem_options *with_tolerance(double tolerance) {
    igabem_options *options;
    TRY(igabem_options_new(&options));
    TRY(igabem_options_set_tolerance(options, tolerance));
    return options;
}

static inline igabem_problem *laplace(const igabem_geometry *geometry, int32_t side) {
    igabem_problem *problem;
    TRY(igabem_problem_laplace(geometry, side, &problem));
    return problem;
}

/* A list of one curve. */
#define CURVE(number)                                                                                                  \
    1, (const int64_t[]) { number }

static inline igabem_solution *adapt_to(const igabem_problem *problem, double tolerance) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    TRY(igabem_adapt(problem, NULL, options, &solution));
    igabem_options_free(options);
    return solution;
}

static inline igabem_solution *solve_on(const igabem_problem *problem, const igabem_space *space, int32_t method,
                                        int32_t solver) {
    igabem_options *options = with_tolerance(1e-6);
    igabem_system *system;
    igabem_solution *solution;
    TRY(igabem_options_set_method(options, method));
    TRY(igabem_options_set_solver(options, solver));
    TRY(igabem_assemble(problem, space, options, &system));
    TRY(igabem_solve(system, &solution));
    igabem_system_free(system);
    igabem_options_free(options);
    return solution;
}

static inline double energy_of(const igabem_solution *solution) {
    double energy;
    TRY(igabem_solution_energy(solution, &energy));
    return energy;
}

static inline double estimate_of(const igabem_solution *solution, int32_t estimator) {
    igabem_indicators *indicators;
    double total;
    TRY(igabem_estimate(solution, estimator, &indicators));
    TRY(igabem_indicators_total(indicators, &total));
    igabem_indicators_free(indicators);
    return total;
}

static inline double flux_of(const igabem_solution *solution, int64_t count, const int64_t *curves) {
    double flux;
    TRY(igabem_solution_flux(solution, count, curves, &flux));
    return flux;
}

static inline double u_at(const igabem_solution *solution, double x, double y) {
    double u;
    TRY(igabem_solution_potential(solution, 1, (const double[]){x, y}, &u, NULL));
    return u;
}

static inline int64_t dimension_of(const igabem_space *space) {
    int64_t dimension;
    TRY(igabem_space_counts(space, &dimension, NULL, NULL));
    return dimension;
}

/* Replaces a space by its refinement. */
static inline void refine(igabem_space **space, igabem_marking *marking) {
    igabem_space *finer;
    TRY(igabem_refine(*space, marking, &finer));
    igabem_marking_free(marking);
    igabem_space_free(*space);
    *space = finer;
}

static inline void refine_by_estimate(igabem_space **space, const igabem_solution *solution, int32_t estimator) {
    igabem_indicators *indicators;
    igabem_marking *marking;
    TRY(igabem_estimate(solution, estimator, &indicators));
    TRY(igabem_mark(indicators, 0.75, &marking));
    igabem_indicators_free(indicators);
    refine(space, marking);
}

/* The node nearest to a point, and its multiplicity. Of nodes that round to one place, the middle one. */
static inline int64_t node_near(const igabem_space *space, double x, double y, int32_t *multiplicity) {
    int64_t count, first = 0, last = 0;
    TRY(igabem_space_counts(space, NULL, &count, NULL));
    double *xy = malloc(2 * count * sizeof *xy), least = INFINITY;
    int32_t *multiplicities = malloc(count * sizeof *multiplicities);
    TRY(igabem_space_nodes(space, count, xy, NULL, NULL, multiplicities));
    for (int64_t node = 0; node < count; node++) {
        double distance = hypot(xy[2 * node] - x, xy[2 * node + 1] - y);
        if (distance < least) least = distance, first = node;
        if (distance == least) last = node;
    }
    if (multiplicity) *multiplicity = multiplicities[(first + last) / 2];
    free(multiplicities);
    free(xy);
    return (first + last) / 2;
}

static inline void refine_at(igabem_space **space, double x, double y) {
    igabem_marking *marking;
    TRY(igabem_marking_new(*space, CURVE(node_near(*space, x, y, NULL)), &marking));
    refine(space, marking);
}

/* Defines a data callback from an expression in x, y and the normal nx, ny. */
#define DATUM(name, expression)                                                                                        \
    static inline int32_t name(void *user, const igabem_points *at, double *values) {                                  \
        for (int64_t i = 0; i < at->count; i++) {                                                                      \
            double x = at->xy[2 * i], y = at->xy[2 * i + 1];                                                           \
            double nx = at->normal[2 * i], ny = at->normal[2 * i + 1];                                                 \
            (void)user, (void)x, (void)y, (void)nx, (void)ny;                                                          \
            values[i] = (expression);                                                                                  \
        }                                                                                                              \
        return 0;                                                                                                      \
    }

DATUM(one, 1)
DATUM(abscissa, x)

/* Seeded, and the same everywhere. */
static inline double uniform_random(void) {
    static uint64_t state = 88172645463325252u;
    state ^= state << 13, state ^= state >> 7, state ^= state << 17;
    return (double)(state >> 11) / 9007199254740992.0;
}

#endif
