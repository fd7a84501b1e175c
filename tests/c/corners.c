/* The space of an automatic solution has corner elements. All that takes a space must agree on what they are. */
#include "check.h"

/* Capacities: the square's is Gamma(1/4)^2 / (4 pi^1.5), and the half disc's 4 / 3^1.5. All are scaled by a half. */
static igabem_geometry *shape(int index, double *capacity) {
    igabem_sketch *sketch = new_sketch();
    if (index == 0) {
        add_box(sketch, 0, 0, 0.5, 0.5);
        *capacity = 0.5 * pow(tgamma(0.25), 2) / (4 * pow(PI, 1.5));
    } else if (index == 1) {
        TRY(igabem_sketch_add_polyline(sketch, 2, (const double[]){0.5, 0, -0.5, 0}, (const double[]){1, 0}, 1));
        *capacity = 0.5 * 4 / pow(3, 1.5);
    } else {
        /* A slit whose parameter stands still at one tip. */
        TRY(igabem_sketch_add_nurbs(sketch, 2, 3, (const double[]){0, 0, 0, 0, 0.3, 0.4}, NULL, 6,
                                    (const double[]){0, 0, 0, 1, 1, 1}));
        *capacity = 0.5 / 4;
    }
    return finish(sketch);
}

/* Checks that the coefficients and the basis give the flux, at the nodes and ever closer to them, and that V gives the
 * energy. Returns the largest basis function that it met. */
static double check_basis(const igabem_solution *solution) {
    igabem_space *space;
    int64_t nodes, functions[17];
    TRY(igabem_solution_space(solution, &space));
    TRY(igabem_space_counts(space, NULL, &nodes, NULL));
    int64_t n = dimension_of(space), *curves = malloc(nodes * sizeof *curves);
    double *x = malloc(n * sizeof *x), *parameters = malloc(nodes * sizeof *parameters), values[17], largest = 0;
    TRY(igabem_solution_coefficients(solution, n, x));
    TRY(igabem_space_nodes(space, nodes, NULL, curves, parameters, NULL));
    for (int64_t node = 0; node < nodes; node++)
        for (int k = 0; k < 12; k++) {
            double at = parameters[node] + (k ? pow(0.2, k) : 0) * (0.6 - parameters[node]), flux, sum = 0, gross = 0;
            int32_t degree;
            TRY(igabem_space_degree(space, curves[node], &degree));
            TRY(igabem_space_basis(space, curves[node], at, 17, functions, values));
            TRY(igabem_solution_boundary(solution, curves[node], 1, &at, NULL, &flux));
            for (int i = 0; i <= degree; i++) {
                sum += x[functions[i]] * values[i], gross += fabs(x[functions[i]] * values[i]);
                largest = fmax(largest, values[i]);
            }
            NEAR(sum, flux, 1e-8 * gross);
        }

    double *v = malloc(n * n * sizeof *v), form = 0;
    TRY(igabem_space_matrix(space, IGABEM_OPERATOR_SINGLE_LAYER, NULL, n * n, v, n));
    for (int64_t k = 0; k < n * n; k++) form += x[k % n] * v[k] * x[k / n];
    CLOSE(form, energy_of(solution), 1e-9);
    free(v), free(x), free(curves), free(parameters), igabem_space_free(space);
    return largest;
}

/* V phi = 1 has the energy -2 pi / log(capacity). */
static void coefficients_basis_matrices_and_refinement_agree(void) {
    for (int index = 0; index < 3; index++) {
        double capacity;
        igabem_geometry *geometry = shape(index, &capacity);
        igabem_problem *problem;
        igabem_space *space;
        TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &problem));
        igabem_solution *solution = adapt_to(problem, 1e-4);
        double exact = -2 * PI / log(capacity), last = energy_of(solution);
        CLOSE(last, exact, 1e-8);
        CHECK(check_basis(solution) > 10, "shape %d has no corner element", index);
        TRY(igabem_solution_space(solution, &space));
        for (int level = 0; level < 3; level++) {
            igabem_solution *own = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_DENSE);
            igabem_solution *collocated = solve_on(problem, space, IGABEM_METHOD_COLLOCATION, IGABEM_SOLVER_DENSE);
            /* The spaces are nested, so Galerkin's energies rise toward the true one. */
            double energy = energy_of(own);
            CHECK(energy > last * (1 - 1e-11) && energy < exact * (1 + 1e-11), "%.15g after %.15g", energy, last);
            CLOSE(energy_of(collocated), exact, 1e-4);
            CHECK(estimate_of(own, IGABEM_ESTIMATOR_FAERMANN) < 1e-2, "shape %d, level %d", index, level);
            check_basis(own);
            if (level == 0) refine(&space, NULL);
            else refine_by_estimate(&space, own, IGABEM_ESTIMATOR_RESIDUAL);
            last = energy;
            igabem_solution_free(own), igabem_solution_free(collocated);
        }
        igabem_space_free(space), igabem_solution_free(solution);
        igabem_problem_free(problem), igabem_geometry_free(geometry);
    }
}

/* On the slit from -1/2 to 1/2, V phi = x has this solution, and the energy pi / 4. */
DATUM(slit_flux, 2 * x / sqrt(0.25 - x * x))

static void the_flux_and_its_error_are_right_up_to_a_tip(void) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_line(sketch, -0.5, 0, 0.5, 0));
    igabem_geometry *geometry = finish(sketch);
    igabem_problem *problem;
    TRY(igabem_problem_single_layer(geometry, abscissa, NULL, NULL, NULL, &problem));
    igabem_solution *solution = adapt_to(problem, 1e-8);
    double flux, error;
    for (double d = 0.4; d > 1e-30; d /= 10) {
        TRY(igabem_solution_boundary(solution, 0, 1, &d, NULL, &flux));
        CLOSE(flux, (2 * d - 1) / sqrt(d * (1 - d)), 1e-5);
    }
    CLOSE(energy_of(solution), PI / 4, 1e-12);
    TRY(igabem_solution_energy_error(solution, slit_flux, NULL, &error));
    CHECK(error < 1e-8, "the error is %g", error);
    igabem_solution_free(solution), igabem_problem_free(problem), igabem_geometry_free(geometry);
}

/* A sheet cannot take a corner element's flux, and must do without it. */
static void a_sheet_is_solved_on_a_space_with_corners(void) {
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 2);
    TRY(igabem_sketch_add_line(sketch, -1, 0, 1, 0));
    igabem_geometry *geometry = finish(sketch);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    igabem_space *space;
    TRY(igabem_problem_set_dirichlet(problem, CURVE(0), 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(1), 1, NULL, NULL));
    igabem_solution *fixed = adapt_to(problem, 1e-6);
    TRY(igabem_solution_space(fixed, &space));
    TRY(igabem_problem_set_robin(problem, CURVE(1), 1, 1, NULL, NULL));
    igabem_solution *given = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_DENSE);
    igabem_solution *adapted = adapt_to(problem, 1e-6);
    CLOSE(flux_of(given, CURVE(1)), flux_of(adapted, CURVE(1)), 1e-6);
    igabem_solution_free(fixed), igabem_solution_free(given), igabem_solution_free(adapted);
    igabem_space_free(space), igabem_problem_free(problem), igabem_geometry_free(geometry);
}

/* On a parabola u = x is a polynomial in the corner's coordinate, and all of its terms must be kept. */
static void data_on_a_curved_side_keep_their_digits(void) {
    igabem_sketch *sketch = new_sketch();
    double area;
    TRY(igabem_sketch_add_nurbs(sketch, 2, 3, (const double[]){7, 0, -74, 70, 6, 8}, NULL, 6,
                                (const double[]){0, 0, 0, 1, 1, 1}));
    TRY(igabem_sketch_add_polyline(sketch, 5, (const double[]){6, 8, 0, 54, 60, 54, 60, 0, 7, 0}, NULL, 0));
    igabem_geometry *geometry = finish(sketch);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_geometry_measure(geometry, NULL, &area, NULL));
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
    for (int digits = 3; digits <= 6; digits++) {
        igabem_solution *solution = adapt_to(problem, pow(10, -digits));
        CLOSE(energy_of(solution), area, pow(10, -2 * digits));
        igabem_solution_free(solution);
    }
    igabem_problem_free(problem), igabem_geometry_free(geometry);
}

int main(int argc, char **argv) {
    RUN(coefficients_basis_matrices_and_refinement_agree);
    RUN(the_flux_and_its_error_are_right_up_to_a_tip);
    RUN(a_sheet_is_solved_on_a_space_with_corners);
    RUN(data_on_a_curved_side_keep_their_digits);
    return failures != 0;
}
