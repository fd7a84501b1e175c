/* Past a limit a call fails and the handles still work. On hard data the loop ends, and says so if it falls short. */
#define _GNU_SOURCE
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shapes.h"

#define PAST(call, words) FAILS(call, IGABEM_ERROR_LIMIT, words)

static void each_stated_limit_is_refused(void) {
    static double xy[2 * 34], knots[68];
    igabem_sketch *sketch = new_sketch();
    igabem_context *context;
    igabem_space *space, *finer;
    igabem_marking *marking;
    for (int i = 0; i < 68; i++) xy[i] = i, knots[i] = i >= 34;
    PAST(igabem_context_new(1025, 0, &context), "1024");
    PAST(igabem_sketch_add_nurbs(sketch, 33, 34, xy, NULL, 68, knots), "32");
    PAST(igabem_sketch_add_polyline(sketch, INT64_MAX, xy, NULL, 0), "no memory holds");
    FILE *huge = fopen("huge.dxf", "w");
    NEAR(ftruncate(fileno(huge), (1L << 30) + 1) + fclose(huge), 0, 0);
    PAST(igabem_sketch_read_dxf(sketch, "huge.dxf", NULL), "1 GiB");
    remove("huge.dxf");

    TRY(igabem_sketch_add_line(sketch, 0, 0, 1, 0));
    igabem_geometry *geometry = finish(sketch);
    PAST(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 17, &space), "16");
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 0, &space));
    for (int level = 0; level <= 200; level++) {
        TRY(igabem_marking_new(space, CURVE(0), &marking));
        if (level < 200) refine(&space, marking);
    }
    PAST(igabem_refine(space, marking, &finer), "200");
    NEAR(dimension_of(space), 201, 0);
}

/* Ends the process with 0 if a call fails for lack of memory, and with 1 if it fails otherwise. */
static void require(igabem_status status, const igabem_problem *small) {
    if (status == IGABEM_OK) return;
    igabem_solution *solution;
    struct rlimit lifted = {RLIM_INFINITY, RLIM_INFINITY};
    setrlimit(RLIMIT_AS, &lifted);
    if (status != IGABEM_ERROR_LIMIT) puts(igabem_last_error()), fflush(stdout);
    _exit(status != IGABEM_ERROR_LIMIT || igabem_adapt(small, NULL, NULL, &solution) != IGABEM_OK);
}

/* Each job grows until the address space runs out. */
static void exhaust(int job, long megabytes) {
    static double xy[2 << 20], u[1 << 20];
    igabem_context *context;
    igabem_space *space;
    igabem_system *system;
    igabem_solution *solution;
    igabem_indicators *indicators;
    igabem_marking *marking;
    igabem_sketch *sketch = new_sketch();
    igabem_options *options = with_tolerance(1e-12);
    long pages = 0;
    TRY(igabem_context_new(2, 0, &context));
    igabem_geometry *geometry = ellipse(context), *made;
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_robin(problem, 0, NULL, 1, 0, wave, NULL));
    TRY(igabem_space_new(geometry, job & 1, job & 1 ? 8 : 1, &space));
    if (job < 4) TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, wave, NULL));
    if (job == 2) TRY(igabem_options_set_solver(options, IGABEM_SOLVER_DENSE));
    if (job == 3) TRY(igabem_options_set_method(options, IGABEM_METHOD_COLLOCATION));
    solution = adapt_to(problem, 1e-3);
    NEAR(fscanf(fopen("/proc/self/statm", "r"), "%ld", &pages), 1, 0);
    setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)(pages * getpagesize() + (megabytes << 20)), RLIM_INFINITY});
    for (int64_t n = 16;; n *= 2) {
        if (job <= 4) {
            require(igabem_assemble(problem, space, options, &system), problem);
            require(igabem_solve(system, &solution), problem);
            require(igabem_estimate(solution, job & 1, &indicators), problem);
            require(igabem_mark(indicators, 1, &marking), problem);
            require(igabem_refine(space, marking, &space), problem);
        } else if (job == 5) {
            require(igabem_refine(space, NULL, &space), problem);
        } else if (job == 6 || job == 7) {
            for (int64_t i = n / 2; i < n; i++)
                require(igabem_sketch_add_arc(sketch, (double)(i % 999), (double)(i / 999), 0.4, 0, 6), problem);
            if (job == 7) require(igabem_geometry_new(context, sketch, 0, &made), problem);
        } else {
            for (int64_t i = 0; i < 2 * n && n <= 1 << 20; i++) xy[i] = 0.2 * uniform_random();
            require(igabem_solution_potential(solution, n <= 1 << 20 ? n : 1, xy, u, NULL), problem);
            require(igabem_solution_write_vtk(solution, "/dev/null", (int32_t)sqrt((double)n)), problem);
        }
    }
}

static void running_out_of_address_space_is_a_status(void) {
    for (int job = 0; job < 9; job++)
        for (long megabytes = 1; megabytes < 200; megabytes = 2 * megabytes + job + 1) {
            int status;
            fflush(stdout);
            if (fork() == 0) exhaust(job, megabytes);
            wait(&status);
            CHECK(status == 0, "job %d with %ld MB ended with %#x", job, megabytes, status);
        }
}

/* Its full width at half height is a thousandth of the diameter, which is 2. */
static double bump_angle;
DATUM(bump, 1 + exp2(-pow(hypot(x - cos(bump_angle), y - sin(bump_angle)) / 1e-3, 2)))

static void a_narrow_bump_is_found_wherever_it_is(void) {
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 1);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, bump, NULL));
    for (int place = 0; place < 40; place++) {
        bump_angle = 2 * PI * uniform_random();
        igabem_solution *solution = adapt_to(problem, 1e-3);
        /* The centre has the mean of the boundary values. */
        CLOSE(u_at(solution, 0, 0) - 1, 1e-3 * sqrt(PI / log(2)) / (2 * PI), 1e-3);
        igabem_solution_free(solution);
    }
}

DATUM(saddle, x *x - y * y + y)
DATUM(kinked, fabs(x - 0.3137))
DATUM(wild, sin(1 / (x - 0.3137)))
DATUM(white, uniform_random())

/* Either the tolerance is met, or the call says why not and has a solution. */
static igabem_solution *outcome(const igabem_problem *problem, double tolerance, int *met) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    igabem_status status = igabem_adapt(problem, NULL, options, &solution);
    *met = status == IGABEM_OK;
    CHECK(*met || (status == IGABEM_ERROR_TOLERANCE && solution), "status %d: %s", status, igabem_last_error());
    printf("  %s\n", *met ? "met" : igabem_last_error());
    return solution;
}

static void cusps_end_in_an_answer_or_a_reason(void) {
    int met;
    for (int choice = 0; choice < 4; choice++) {
        /* Three half circles on one line, which meet in three cusps. */
        igabem_sketch *sketch = new_sketch();
        TRY(igabem_sketch_add_polyline(sketch, 3, (const double[]){1, 0, -1, 0, 0.2, 0}, (const double[]){1, -1, -1},
                                       1));
        igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, saddle, NULL));
        double tolerance = choice & 1 ? 1e-10 : 1e-4;
        if (choice < 2) {
            double u = u_at(outcome(problem, tolerance, &met), 0.1, 0.8);
            NEAR(u, 0.17, met ? tolerance : 1e-6);
            continue;
        }
        /* The domain runs into a cusp on the axis, where the solution is zero by symmetry. */
        sketch = new_sketch();
        TRY(igabem_sketch_add_arc(sketch, 1, 0, 1, PI, -PI));
        TRY(igabem_sketch_add_arc(sketch, -1, 0, 1, 0, PI));
        TRY(igabem_sketch_add_arc(sketch, 0, 0, 2, PI, PI));
        problem = laplace(finish(sketch), IGABEM_EXTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
        double u = u_at(outcome(problem, tolerance, &met), 0, 3);
        NEAR(u, 0, met ? tolerance : 1e-6);
    }
}

static void hard_data_end_in_an_answer_or_a_reason(void) {
    const igabem_function data[] = {saddle, kinked, wild, white};
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 1);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    for (int i = 0, met; i < COUNT(data); i++) {
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, data[i], NULL));
        double u = u_at(outcome(problem, i ? 1e-6 : 1e-300, &met), 0, 0), a = 0.3137;
        CHECK(met == (data[i] == kinked), "datum %d", i);
        if (i < 2) NEAR(u, i ? 2 / PI * (sqrt(1 - a * a) + a * asin(a)) : 0, i ? 1e-6 : 1e-12);
    }
}

/* The flux through a unit square from a side at 300 to one in a fluid at 2 is 298 / (1 + 1 / alpha). */
static void a_huge_alpha_fixes_the_value(void) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 1, 1);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(3), 300, NULL, NULL));
    for (double alpha = 1e5; alpha < 1e31; alpha *= 1e5) {
        int met;
        TRY(igabem_problem_set_robin(problem, CURVE(1), alpha, 2 * alpha, NULL, NULL));
        igabem_solution *solution = outcome(problem, 1e-6, &met);
        CHECK(met, "alpha %g: %s", alpha, igabem_last_error());
        CLOSE(flux_of(solution, CURVE(3)), 298 / (1 + 1 / alpha), 1e-6);
    }
}

int main(int argc, char **argv) {
    RUN(running_out_of_address_space_is_a_status);
    RUN(each_stated_limit_is_refused);
    RUN(a_narrow_bump_is_found_wherever_it_is);
    RUN(cusps_end_in_an_answer_or_a_reason);
    RUN(a_huge_alpha_fixes_the_value);
    RUN(hard_data_end_in_an_answer_or_a_reason);
    return failures != 0;
}
