/* The fast solver against the dense one, at depth and at size, and on any number of threads. */
#include "experiments.h"
#include "shapes.h"

static void compare_solvers(igabem_geometry *geometry, igabem_space *space, double tolerance) {
    igabem_problem *problem;
    TRY(igabem_problem_single_layer(geometry, wave, NULL, NULL, NULL, &problem));
    for (int32_t method = 0; method < 2; method++) {
        igabem_solution *dense = solve_on(problem, space, method, IGABEM_SOLVER_DENSE);
        igabem_solution *fast = solve_on(problem, space, method, IGABEM_SOLVER_FAST);
        CLOSE(energy_of(fast), energy_of(dense), tolerance);
        for (int32_t estimator = 0; estimator < 2; estimator++)
            CLOSE(estimate_of(fast, estimator), estimate_of(dense, estimator), 1e-6);
        igabem_solution_free(fast);
        igabem_solution_free(dense);
    }
    igabem_problem_free(problem);
    igabem_space_free(space);
    igabem_geometry_free(geometry);
}

static void fast_equals_dense_on_a_mesh_graded_to_1e_25(void) {
    igabem_geometry *geometry;
    igabem_space *space = graded_square(NULL, 1000, &geometry);
    compare_solvers(geometry, space, 1e-12);
}

static void fast_equals_dense_on_curves_1e_8_apart(void) {
    for (int turned = 0; turned < 2; turned++) {
        igabem_sketch *sketch = new_sketch();
        add_circle(sketch, 0, 0, 0.4);
        TRY(igabem_sketch_add_arc(sketch, 0, 0, 0.4 + 1e-8, turned * 0.3, turned ? 4 : 2 * PI));
        igabem_geometry *geometry = finish_in(NULL, sketch);
        compare_solvers(geometry, space_with(geometry, 1, 600), 1e-10);
    }
}

static void fast_equals_dense_on_1000_components(void) {
    igabem_geometry *geometry = islands(NULL, 1000);
    compare_solvers(geometry, space_with(geometry, 0, 1), 1e-12);
}

typedef enum { MIXED, ROBIN, CRACK, FLOATING, KINDS } kind;
static const char *const kind_names[] = {"mixed", "Robin", "crack", "floating"};

/* A box (curves 0 to 3) with a round hole (4), a square hole (5 to 8) and a bent sheet (9 and 10). */
static igabem_geometry *box_with_parts(void) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 1, 0.6);
    add_circle(sketch, 0.2, 0.35, 0.1);
    add_box(sketch, 0.7, 0.1, 0.9, 0.3);
    TRY(igabem_sketch_add_polyline(sketch, 3, (const double[]){0.4, 0.1, 0.5, 0.3, 0.45, 0.5}, NULL, 0));
    return finish(sketch);
}

/* Dirichlet values, but on some curves the condition that the kind is named for. */
static igabem_problem *problem_of_kind(const igabem_geometry *geometry, kind which) {
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    const int64_t walls[] = {0, 2, 3, 4, 5, 7}, square[] = {5, 6, 7, 8}, sheet[] = {9, 10};
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, wave, NULL));
    if (which == MIXED) TRY(igabem_problem_set_neumann(problem, COUNT(walls), walls, 1, abscissa, NULL));
    if (which == ROBIN) TRY(igabem_problem_set_robin(problem, COUNT(walls), walls, 20, 1, abscissa, NULL));
    if (which == CRACK) TRY(igabem_problem_set_neumann(problem, COUNT(sheet), sheet, 1, NULL, NULL));
    if (which == FLOATING) {
        TRY(igabem_problem_set_floating(problem, CURVE(4), 0));
        TRY(igabem_problem_set_floating(problem, COUNT(square), square, 2));
        TRY(igabem_problem_set_floating(problem, COUNT(sheet), sheet, -1));
    }
    return problem;
}

/* A mesh with about so many functions, graded toward a corner of each box and a tip of the sheet. */
static igabem_space *graded_space(const igabem_geometry *geometry, int64_t unknowns) {
    igabem_space *space = space_with(geometry, 2, unknowns);
    for (int level = 0; level < 30; level++)
        refine_at(&space, 1, 0), refine_at(&space, 0.7, 0.1), refine_at(&space, 0.4, 0.1);
    return space;
}

static int64_t iterations_of(const igabem_solution *solution) {
    int64_t iterations;
    TRY(igabem_solution_counts(solution, NULL, &iterations, NULL));
    return iterations;
}

static void fast_equals_dense_under_every_kind_of_condition(void) {
    igabem_geometry *geometry = box_with_parts();
    igabem_space *space = graded_space(geometry, 1000);
    for (kind which = 0; which < KINDS; which++) {
        igabem_problem *problem = problem_of_kind(geometry, which);
        igabem_solution *dense = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_DENSE);
        igabem_solution *fast = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_FAST);
        CHECK(iterations_of(dense) == 0 && iterations_of(fast) > 0, "%s took one solver twice", kind_names[which]);
        CLOSE(energy_of(fast), energy_of(dense), 1e-12);
        CLOSE(flux_of(fast, CURVE(1)), flux_of(dense, CURVE(1)), 1e-12);
        for (double x = 0.02; x < 1; x += 0.16) NEAR(u_at(fast, x, 0.48), u_at(dense, x, 0.48), 2e-11);
        igabem_solution_free(fast);
        igabem_solution_free(dense);
        igabem_problem_free(problem);
    }
    igabem_space_free(space);
    igabem_geometry_free(geometry);
}

/* They are 9 on the coarsest mesh, and 2 or 3 on the others. */
static void iterations_stay_few_under_every_kind_of_condition(void) {
    igabem_geometry *geometry = box_with_parts();
    for (int64_t unknowns = 500; unknowns <= 50000; unknowns *= 10) {
        igabem_space *space = graded_space(geometry, unknowns);
        for (kind which = 0; which < KINDS; which++) {
            igabem_problem *problem = problem_of_kind(geometry, which);
            igabem_solution *solution = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_FAST);
            int iterations = (int)iterations_of(solution);
            CHECK(iterations > 0 && iterations <= 12, "%s takes %d at %d", kind_names[which], iterations,
                  (int)unknowns);
            igabem_solution_free(solution);
            igabem_problem_free(problem);
        }
        igabem_space_free(space);
    }
    igabem_geometry_free(geometry);
}

static void targets_may_be_anywhere_and_any_number(void) {
    igabem_geometry *geometry = ellipse(NULL);
    igabem_space *space = space_with(geometry, 8, 400);
    igabem_problem *problem;
    int64_t nodes;
    TRY(igabem_problem_single_layer(geometry, NULL, NULL, wave, NULL, &problem));
    igabem_solution *solution = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_FAST);
    enum { POINTS = 100000, REPEATED = 3000 };
    static double xy[POINTS][2], u[POINTS], gradient[POINTS][2];
    TRY(igabem_space_counts(space, NULL, &nodes, NULL));
    TRY(igabem_space_nodes(space, POINTS, xy[0], NULL, NULL, NULL));
    for (int64_t i = nodes; i < POINTS; i++)
        for (int k = 0; k < 2; k++) xy[i][k] = i < REPEATED ? 0.1 : 0.8 * uniform_random() - 0.4;
    TRY(igabem_solution_potential(solution, POINTS, xy[0], u, gradient[0]));
    double worst[2] = {0};
    for (int i = 0; i < POINTS; i++) {
        double x = xy[i][0], y = xy[i][1], inside = i < nodes || hypot(x / 0.3, y / 0.2) < 1;
        double errors[] = {fabs(u[i] - inside * exp(3 * x) * cos(3 * y)),
                           fabs(gradient[i][1] + inside * 3 * exp(3 * x) * sin(3 * y))};
        for (int k = 0; k < 2; k++) worst[k] = errors[k] <= worst[k] || isnan(worst[k]) ? worst[k] : errors[k];
    }
    NEAR(worst[0], 0, 5e-13);
    NEAR(worst[1], 0, 2e-9);
    igabem_solution_free(solution);
    igabem_problem_free(problem);
    igabem_space_free(space);
    igabem_geometry_free(geometry);
}

static void any_number_of_threads_gives_the_same_bits(void) {
    for (int choice = 0; choice < 4; choice++) {
        static double results[3][1303];
        for (int run = 0; run < 3; run++) {
            igabem_context *context;
            igabem_problem *problem;
            TRY(igabem_context_new(1 + run * run, 0, &context));
            igabem_geometry *geometry = islands(context, 30);
            igabem_space *space = space_with(geometry, 2, 1200);
            TRY(igabem_problem_single_layer(geometry, NULL, NULL, wave, NULL, &problem));
            igabem_solution *solution = solve_on(problem, space, choice % 2, IGABEM_SOLVER_DENSE + choice / 2);
            TRY(igabem_solution_coefficients(solution, 1300, results[run]));
            results[run][1300] = energy_of(solution), results[run][1301] = estimate_of(solution, choice % 2);
            results[run][1302] = u_at(solution, 0.01, 0);
            CHECK(results[run][1300] > 0 && results[run][1301] > 0, "equal bits would also hold for NaN");
            CHECK(!memcmp(results[0], results[run], sizeof results[0]), "choice %d, run %d", choice, run);
            igabem_context_free(context);
            igabem_solution_free(solution);
            igabem_problem_free(problem);
            igabem_space_free(space);
            igabem_geometry_free(geometry);
        }
    }
}

/* The mesh goes 90 levels deep, and the error down to 1e-11. */
static void the_adaptive_rate_holds_to_1e5_unknowns_on_the_slit(void) {
    experiment e = experiment_named("slit");
    igabem_problem *problem;
    igabem_space *space;
    double first[3] = {0}, last[3] = {0};
    experiment_start(&e, NULL, IGABEM_SPACE_NURBS, -1, &problem, &space);
    while (last[0] < 1e5) {
        igabem_solution *solution = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_AUTO);
        double *now = first[0] < 1000 ? first : last;
        now[0] = (double)dimension_of(space);
        if (now == first || now[0] >= 1e5) {
            TRY(igabem_solution_energy_error(solution, e.exact_flux, NULL, &now[1]));
            now[2] = estimate_of(solution, IGABEM_ESTIMATOR_RESIDUAL);
        }
        refine_by_estimate(&space, solution, IGABEM_ESTIMATOR_RESIDUAL);
        igabem_solution_free(solution);
    }
    printf("%.0f unknowns: error %.2e, estimate %.2e\n", last[0], last[1], last[2]);
    for (int k = 1; k < 3; k++) CLOSE(log(first[k] / last[k]) / log(last[0] / first[0]), 2.5, 0.1);
    igabem_space_free(space);
    igabem_problem_free(problem);
}

int main(int argc, char **argv) {
    RUN(fast_equals_dense_on_a_mesh_graded_to_1e_25);
    RUN(fast_equals_dense_on_curves_1e_8_apart);
    RUN(fast_equals_dense_on_1000_components);
    RUN(fast_equals_dense_under_every_kind_of_condition);
    RUN(iterations_stay_few_under_every_kind_of_condition);
    RUN(targets_may_be_anywhere_and_any_number);
    RUN(any_number_of_threads_gives_the_same_bits);
    RUN(the_adaptive_rate_holds_to_1e5_unknowns_on_the_slit);
    return failures != 0;
}
