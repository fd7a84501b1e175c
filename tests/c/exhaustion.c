/* When Linux refuses memory a call fails, and the handles still work. */
#define _GNU_SOURCE
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "shapes.h"
#include "solids.h"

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
    const igabem_problem *small = problem;
    if (job == 9 || job == 10) {
        composite c = job == 9 ? reference(context, "iso10211_case2") : reference_solid(context, "cook");
        TRY(igabem_space_new(c.geometry, IGABEM_SPACE_NURBS, 2, &space));
        problem = c.problem;
    }
    NEAR(fscanf(fopen("/proc/self/statm", "r"), "%ld", &pages), 1, 0);
    setrlimit(RLIMIT_AS, &(struct rlimit){(rlim_t)(pages * getpagesize() + (megabytes << 20)), RLIM_INFINITY});
    for (int64_t n = 16;; n *= 2) {
        if (job <= 4 || job >= 9) {
            require(igabem_assemble(problem, space, options, &system), small);
            require(igabem_solve(system, &solution), small);
            require(igabem_estimate(solution, job & 1, &indicators), small);
            require(igabem_mark(indicators, 1, &marking), small);
            require(igabem_refine(space, marking, &space), small);
        } else if (job == 5) {
            require(igabem_refine(space, NULL, &space), small);
        } else if (job == 6 || job == 7) {
            for (int64_t i = n / 2; i < n; i++)
                require(igabem_sketch_add_arc(sketch, (double)(i % 999), (double)(i / 999), 0.4, 0, 6), small);
            if (job == 7) require(igabem_geometry_new(context, sketch, 0, &made), small);
        } else {
            for (int64_t i = 0; i < 2 * n && n <= 1 << 20; i++) xy[i] = 0.2 * uniform_random();
            require(igabem_solution_potential(solution, n <= 1 << 20 ? n : 1, xy, u, NULL), small);
            require(igabem_solution_write_vtk(solution, "/dev/null", (int32_t)sqrt((double)n)), small);
        }
    }
}

static void running_out_of_address_space_is_a_status(void) {
    for (int job = 0; job < 11; job++)
        for (long megabytes = 1; megabytes < 200; megabytes = 2 * megabytes + job + 1) {
            int status;
            fflush(stdout);
            if (fork() == 0) exhaust(job, megabytes);
            wait(&status);
            CHECK(status == 0, "job %d with %ld MB ended with %#x", job, megabytes, status);
        }
}

int main(int argc, char **argv) {
    RUN(running_out_of_address_space_is_a_status);
    return failures != 0;
}
