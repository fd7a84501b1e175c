/* The seven steps of the adaptive method, written out, for a charged slit. */
#include <math.h>

#include "try.h"

/* The right-hand side f = -x / 2. The exact solution has the energy pi / 4. */
static int32_t f(void *user, const igabem_points *at, double *values) {
    (void)user;
    for (int64_t i = 0; i < at->count; i++) values[i] = -at->xy[2 * i] / 2;
    return 0;
}

int main(void) {
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_problem *problem;
    igabem_space *space;

    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_line(sketch, -1, 0, 1, 0));
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry)); /* 1. geometry */
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 2, &space)); /* 2. space */
    TRY(igabem_problem_single_layer(geometry, f, NULL, NULL, NULL, &problem));

    double estimate = INFINITY, energy = 0;
    while (estimate > 1e-4) {
        igabem_system *system;
        igabem_solution *solution;
        igabem_indicators *indicators;
        igabem_marking *marking;
        igabem_space *finer;
        int64_t unknowns;

        TRY(igabem_assemble(problem, space, NULL, &system)); /* 3. assemble */
        TRY(igabem_solve(system, &solution)); /* 4. solve */
        TRY(igabem_estimate(solution, IGABEM_ESTIMATOR_RESIDUAL, &indicators)); /* 5. estimate */
        TRY(igabem_mark(indicators, 0.75, &marking)); /* 6. mark */
        TRY(igabem_refine(space, marking, &finer)); /* 7. refine */

        TRY(igabem_system_size(system, &unknowns));
        TRY(igabem_solution_energy(solution, &energy));
        TRY(igabem_indicators_total(indicators, &estimate));
        printf("%4lld unknowns: energy %.10f, estimate %.1e\n", (long long)unknowns, energy, estimate);

        igabem_marking_free(marking);
        igabem_indicators_free(indicators);
        igabem_solution_free(solution);
        igabem_system_free(system);
        igabem_space_free(space);
        space = finer;
    }

    igabem_space_free(space);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return fabs(energy - PI / 4) <= estimate * estimate ? EXIT_SUCCESS : EXIT_FAILURE;
}
