/* The parts that a host code takes one by one: spaces, matrices, coefficients, markings and histories. */
#include "check.h"
#include "experiments.h"

static const double hexagon[] = {0.4, 0, 0.2, 0.3, -0.2, 0.35, -0.4, 0, -0.1, -0.3, 0.2, -0.3};

static igabem_geometry *periodic_cubic(void) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_periodic(sketch, 3, 6, hexagon, (const double[]){1, 2, 1, 0.7, 1, 1.5}, 7,
                                   (const double[]){0, 1, 2.5, 3, 4, 5, 6}));
    return finish(sketch);
}

DATUM(cubic, x *x *x - 3 * x * y * y)
DATUM(cubic_flux, 3 * (x * x - y * y) * nx - 6 * x * y * ny)

static void a_periodic_space_is_smooth_across_its_seam_and_converges_at_full_order(void) {
    for (int choice = 0; choice < 4; choice++) {
        int32_t degree = choice & 2 ? 1 : 3, multiplicity[64];
        igabem_geometry *geometry = periodic_cubic();
        igabem_problem *problem;
        igabem_space *space;
        int64_t dimension, nodes;
        double errors[2];
        TRY(igabem_problem_single_layer(geometry, NULL, NULL, cubic, NULL, &problem));
        TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, degree, &space));
        TRY(igabem_space_counts(space, &dimension, &nodes, NULL));
        TRY(igabem_space_nodes(space, 64, NULL, NULL, NULL, multiplicity));
        CHECK(dimension == nodes && multiplicity[0] == 1, "%d functions", (int)dimension);
        for (int level = 0; level < 3; level++) refine(&space, NULL);
        for (int level = 0; level < 2; level++, refine(&space, NULL)) {
            igabem_solution *solution = solve_on(problem, space, choice % 2, 0);
            TRY(igabem_solution_energy_error(solution, cubic_flux, NULL, &errors[level]));
            igabem_solution_free(solution);
        }
        /* The normal of a cubic has a kink in its derivative at each knot, which caps the rate at 3. */
        double rate = log2(errors[0] / errors[1]);
        CHECK(rate > 2.3 && rate < 3.5, "choice %d has the rate %.2f", choice, rate);
        igabem_space_free(space), igabem_problem_free(problem), igabem_geometry_free(geometry);
    }
}

/* On a circle of radius R, V 1 = -R log R. The basis w B / W sums to 1, so the coefficients are all alike. */
static void constants_have_equal_coefficients_at_every_degree_and_capacity(void) {
    for (int32_t degree = 0; degree <= 12; degree++) {
        double radius = degree % 3 ? 0.5 : 3, x[200];
        igabem_sketch *sketch = new_sketch();
        add_circle(sketch, 1, 2, radius);
        igabem_geometry *geometry = finish(sketch);
        igabem_problem *problem;
        igabem_space *space;
        TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &problem));
        TRY(igabem_space_new(geometry, degree % 4 == 3, degree, &space));
        refine_at(&space, 1 + radius, 2);
        igabem_solution *solution = degree % 4 == 3 ? NULL : solve_on(problem, space, degree % 2, 0);
        if (!solution) TRY(igabem_adapt(problem, space, NULL, &solution));
        TRY(igabem_solution_coefficients(solution, 200, x));
        for (int i = 0; i < dimension_of(space); i++) CLOSE(x[i], -1 / (radius * log(radius)), 1e-7);
        CLOSE(energy_of(solution), -2 * PI / log(radius), 1e-13);
        NEAR(u_at(solution, 1, 2 + 2 * radius), log(2 * radius) / log(radius), 2e-13);
        igabem_solution_free(solution), igabem_space_free(space), igabem_problem_free(problem),
            igabem_geometry_free(geometry);
    }
}

static void a_host_can_keep_its_own_solver(void) {
    for (int32_t method = 0; method < 2; method++) {
        enum { N = 103, STRIDE = 110 };
        static double a[N][STRIDE], b[N], x[N], y[N];
        experiment e = experiment_named("pacman");
        igabem_problem *problem;
        igabem_space *space;
        igabem_system *system;
        igabem_solution *own, *imported;
        igabem_options *options = with_tolerance(1e-6);
        experiment_start(&e, NULL, IGABEM_SPACE_NURBS, -1, &problem, &space);
        while (dimension_of(space) < N) refine(&space, NULL);
        TRY(igabem_options_set_method(options, method));
        TRY(igabem_assemble(problem, space, options, &system));
        TRY(igabem_system_matrix(system, N * STRIDE, a[0], STRIDE));
        TRY(igabem_system_rhs(system, N, b));
        TRY(igabem_solve(system, &own));
        TRY(igabem_solution_coefficients(own, N, x));
        TRY(igabem_system_apply(system, N, x, y));
        for (int row = 0; row < N; row++) {
            double sum = 0;
            for (int column = 0; column < N; column++) sum += a[column][row] * x[column];
            for (int column = 0; column < N && !method; column++) NEAR(a[column][row], a[row][column], 0);
            NEAR(sum, b[row], 1e-14);
            NEAR(y[row], b[row], 1e-14);
        }
        TRY(igabem_solution_from_coefficients(system, N, x, &imported));
        CLOSE(energy_of(imported), energy_of(own), 1e-13);
        CLOSE(estimate_of(imported, 0), estimate_of(own, 0), 1e-13);

        /* The coefficients and the basis give the flux, and a collocation solution gives back g at its points. */
        int64_t functions[3];
        double values[3], t = 0.1, flux, xy[N][2];
        TRY(igabem_space_basis(space, 0, t, 3, functions, values));
        TRY(igabem_solution_boundary(own, 0, 1, &t, NULL, &flux));
        CLOSE(x[functions[0]] * values[0] + x[functions[1]] * values[1] + x[functions[2]] * values[2], flux, 1e-14);
        TRY(igabem_space_collocation_points(space, N, xy[0], NULL, NULL));
        TRY(igabem_solution_potential(own, N, xy[0], y, NULL));
        for (int i = 0; i < N && method; i++)
            NEAR(y[i], pow(hypot(xy[i][0], xy[i][1]), 4.0 / 7) * cos(4.0 / 7 * atan2(xy[i][1], xy[i][0])), 2e-14);
        igabem_solution_free(imported), igabem_solution_free(own), igabem_system_free(system);
        igabem_options_free(options), igabem_space_free(space), igabem_problem_free(problem);
    }
}

/* One space inherits entries from each of its ancestors, and its twin finds them all anew. */
static void a_matrix_does_not_depend_on_what_was_assembled_before(void) {
    enum { MOST = 200 };
    static double matrices[2][MOST][MOST];
    experiment e = experiment_named("pacman");
    for (int inherits = 0; inherits < 2; inherits++) {
        igabem_problem *problem;
        igabem_space *space;
        igabem_system *system;
        experiment_start(&e, NULL, IGABEM_SPACE_NURBS, -1, &problem, &space);
        for (int step = 0; step < 30; step++) {
            refine_at(&space, 0.02 * (step % 3), 0);
            if (!inherits && step < 29) continue;
            TRY(igabem_assemble(problem, space, NULL, &system));
            TRY(igabem_system_matrix(system, MOST * MOST, matrices[inherits][0], MOST));
            igabem_system_free(system);
        }
        igabem_space_free(space), igabem_problem_free(problem);
    }
    CHECK(matrices[0][30][30] > 0 && !memcmp(matrices[0], matrices[1], sizeof *matrices), "the same bits");
}

static void refinement_raises_multiplicities_and_keeps_neighbours_close(void) {
    experiment e = experiment_named("slit");
    igabem_problem *problem;
    igabem_space *space;
    int64_t nodes;
    int32_t multiplicity[100];
    double t[100];
    experiment_start(&e, NULL, IGABEM_SPACE_NURBS, -1, &problem, &space);
    refine_at(&space, -0.2, 0);
    TRY(igabem_space_counts(space, NULL, &nodes, NULL));
    TRY(igabem_space_nodes(space, 100, NULL, NULL, NULL, multiplicity));
    CHECK(nodes == 6 && multiplicity[2] == 2, "a lone node is raised first");
    for (int step = 0; step < 12; step++) refine_at(&space, -0.3333, 0);
    TRY(igabem_space_counts(space, NULL, &nodes, NULL));
    TRY(igabem_space_nodes(space, 100, NULL, NULL, t, NULL));
    CHECK(nodes > 15, "%d nodes", (int)nodes);
    for (int i = 2; i < nodes; i++) NEAR(log2((t[i] - t[i - 1]) / (t[i - 1] - t[i - 2])), 0, 1 + 1e-9);
    igabem_space_free(space), igabem_problem_free(problem);
}

static void doerfler_marks_a_smallest_set_and_aitken_gains_on_the_energy(void) {
    experiment e = experiment_named("slit");
    igabem_problem *problem;
    igabem_space *space;
    igabem_solution *solution;
    igabem_indicators *indicators;
    igabem_marking *marking;
    igabem_options *options = with_tolerance(0.2);
    int64_t steps, marked[200], count;
    double energy[20], extrapolated[20], values[200], total, sum = 0, least = INFINITY;
    experiment_start(&e, NULL, IGABEM_SPACE_NURBS, -1, &problem, &space);
    TRY(igabem_options_set_theta(options, 1));
    TRY(igabem_adapt(problem, space, options, &solution));
    TRY(igabem_solution_counts(solution, NULL, NULL, &steps));
    TRY(igabem_solution_history(solution, 20, NULL, NULL, energy, extrapolated));
    NEAR(steps, 5, 0);
    NEAR(extrapolated[4], PI / 4, 0.01 * (PI / 4 - energy[4]));

    TRY(igabem_estimate(solution, IGABEM_ESTIMATOR_FAERMANN, &indicators));
    TRY(igabem_indicators_values(indicators, 200, values));
    TRY(igabem_indicators_total(indicators, &total));
    TRY(igabem_mark(indicators, 0.999, &marking));
    TRY(igabem_marking_nodes(marking, 200, marked, &count));
    for (int i = 0; i < count; i++)
        sum += pow(values[marked[i]], 2), least = fmin(least, values[marked[i]]), values[marked[i]] = 0;
    CHECK(sum >= 0.999 * total * total && sum - least * least < 0.999 * total * total, "%d nodes", (int)count);
    for (int node = 0; node < 81; node++) CHECK(values[node] <= least, "node %d is larger than a marked one", node);

    char text[6] = "";
    TRY(igabem_solution_write_svg(solution, "slit.svg"));
    FILE *picture = fopen("slit.svg", "r");
    CHECK(picture && fgets(text, sizeof text, picture) && !strcmp(text, "<svg "), "the picture starts with %s", text);
    if (picture) fclose(picture);
    igabem_marking_free(marking), igabem_indicators_free(indicators), igabem_solution_free(solution);
    igabem_options_free(options), igabem_space_free(space), igabem_problem_free(problem);
}

static void zero_speed_and_extreme_weights_solve(void) {
    const double repeated[] = {1, 0, 1, 0, 0.9, 1, 0, 1, 0, 1}, corner[] = {1, 0, 1, 1, 0, 1};
    for (int choice = 0; choice < 3; choice++) {
        igabem_sketch *sketch = new_sketch();
        if (choice == 0)
            TRY(igabem_sketch_add_nurbs(sketch, 4, 5, repeated, NULL, 10,
                                        (const double[]){0, 0, 0, 0, 0, 1, 1, 1, 1, 1}));
        else
            TRY(igabem_sketch_add_nurbs(sketch, 2, 3, corner, (const double[]){1, choice == 1 ? 1e4 : 1e-4, 1}, 6,
                                        (const double[]){0, 0, 0, 1, 1, 1}));
        TRY(igabem_sketch_add_polyline(sketch, 3, (const double[]){1, 0, 0, 0, 0, 1}, NULL, 0));
        igabem_geometry *geometry = finish(sketch);
        igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
        double area;
        TRY(igabem_geometry_measure(geometry, NULL, &area, NULL));
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-5);
        CLOSE(energy_of(solution), area, 1e-9);
        NEAR(u_at(solution, 0.3, 0.4), 0.3, 1e-6);
        igabem_solution_free(solution), igabem_problem_free(problem), igabem_geometry_free(geometry);
    }
}

int main(int argc, char **argv) {
    RUN(a_periodic_space_is_smooth_across_its_seam_and_converges_at_full_order);
    RUN(constants_have_equal_coefficients_at_every_degree_and_capacity);
    RUN(a_host_can_keep_its_own_solver);
    RUN(a_matrix_does_not_depend_on_what_was_assembled_before);
    RUN(refinement_raises_multiplicities_and_keeps_neighbours_close);
    RUN(doerfler_marks_a_smallest_set_and_aitken_gains_on_the_energy);
    RUN(zero_speed_and_extreme_weights_solve);
    return failures != 0;
}
