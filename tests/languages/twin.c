/* What the twin in every language prints: the unknowns, energy and estimate of eight steps on the pacman; the
 * capacitance of the square coax; and the status and message for curves that cross. */
#include "experiments.h"

int main(void) {
    experiment pacman = pacman_at(0, 0);
    igabem_problem *problem;
    igabem_space *space;
    experiment_start(&pacman, NULL, IGABEM_SPACE_NURBS, -1, &problem, &space);
    for (int step = 0; step < 8; step++) {
        igabem_system *system;
        igabem_solution *solution;
        igabem_indicators *indicators;
        igabem_marking *marking;
        int64_t n;
        double energy, estimate;
        TRY(igabem_assemble(problem, space, NULL, &system));
        TRY(igabem_system_size(system, &n));
        TRY(igabem_solve(system, &solution));
        TRY(igabem_solution_energy(solution, &energy));
        TRY(igabem_estimate(solution, IGABEM_ESTIMATOR_RESIDUAL, &indicators));
        TRY(igabem_indicators_total(indicators, &estimate));
        TRY(igabem_mark(indicators, 0.75, &marking));
        TRY(igabem_refine(space, marking, &space));
        printf("%lld %.17g %.17g\n", (long long)n, energy, estimate);
    }

    const double outer[] = {-1, -1, 1, -1, 1, 1, -1, 1}, inner[] = {-.5, -.5, .5, -.5, .5, .5, -.5, .5};
    const int64_t conductor[] = {0, 0, 0, 0, 1, 1, 1, 1};
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_options *options;
    double matrix[4];
    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_polyline(sketch, 4, outer, NULL, 1));
    TRY(igabem_sketch_add_polyline(sketch, 4, inner, NULL, 1));
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));
    TRY(igabem_options_new(&options));
    TRY(igabem_options_set_tolerance(options, 1e-8));
    TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, 8, conductor, options, 2, matrix));
    printf("%.17g\n", matrix[0]);

    TRY(igabem_sketch_add_line(sketch, 0, 0, 0.75, 0));
    printf("%d\n", (int)igabem_geometry_new(NULL, sketch, 0, &geometry));
    puts(igabem_last_error());
    return EXIT_SUCCESS;
}
