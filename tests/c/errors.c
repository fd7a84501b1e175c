/* Bad input gets a status and a message that names the cause, and leaves everything as it was. */
#include "check.h"

#define BAD(call, words) FAILS(call, IGABEM_ERROR_ARGUMENT, words)

/* For an output that a call must set to NULL. */
#define NOT_NULL ((void *)&failures)

static igabem_geometry *box_of(double size) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, size, size);
    return finish(sketch);
}

static void bad_curves_are_refused(void) {
    igabem_sketch *sketch = new_sketch();
    const double xy[] = {0, 0, 1, 1, 2, 0}, knots[] = {0, 0, 0, 1, 1, 1};
    igabem_geometry *geometry = NOT_NULL;
    int64_t count = -1;
    BAD(igabem_sketch_add_nurbs(sketch, 2, 3, xy, NULL, 6, (const double[]){0, 0, 1, 0.5, 1, 1}), "knot 3");
    BAD(igabem_sketch_add_nurbs(sketch, 2, 3, xy, NULL, 6, (const double[]){0, 0, NAN, 1, 1, 1}), "finite");
    BAD(igabem_sketch_add_nurbs(sketch, 2, 3, xy, NULL, 5, knots), "need 6 knots");
    BAD(igabem_sketch_add_nurbs(sketch, 2, 3, xy, (const double[]){1, 0, 1}, 6, knots), "weight 1");
    BAD(igabem_sketch_add_nurbs(sketch, 2, 3, xy, (const double[]){1, 1, -2}, 6, knots), "positive");
    BAD(igabem_sketch_add_nurbs(sketch, 2, 3, (const double[]){0, 0, INFINITY, 1, 2, 0}, NULL, 6, knots),
        "control point 1");
    BAD(igabem_sketch_add_nurbs(sketch, 2, 3, NULL, NULL, 6, knots), "xy is NULL");
    BAD(igabem_sketch_add_nurbs(sketch, 2, -3, xy, NULL, 6, knots), "negative");
    BAD(igabem_sketch_add_nurbs(sketch, 0, 3, xy, NULL, 4, knots), "degree");
    BAD(igabem_sketch_add_line(sketch, 0, NAN, 1, 1), "finite");
    BAD(igabem_sketch_add_arc(sketch, 0, 0, -1, 0, 1), "radius");
    BAD(igabem_sketch_add_arc(sketch, 0, 0, 1, 0, 7), "sweep");
    BAD(igabem_sketch_add_polyline(sketch, 3, xy, (const double[]){0, NAN, 0}, 0), "bulge");
    BAD(igabem_sketch_add_line(NULL, 0, 0, 1, 1), "sketch is NULL");
    TRY(igabem_sketch_curve_count(sketch, &count));
    NEAR(count, 0, 0);
    FAILS(igabem_geometry_new(NULL, sketch, 0, &geometry), IGABEM_ERROR_GEOMETRY, "no curves");
    CHECK(!geometry, "an output handle is NULL after a failure");
    igabem_sketch_free(sketch);
}

static void bad_handles_and_buffers_are_refused(void) {
    igabem_geometry *geometry = box_of(0.5), *other = box_of(0.5);
    igabem_space *space, *foreign, *none;
    igabem_problem *problem;
    igabem_system *system;
    igabem_indicators *indicators;
    igabem_marking *marking;
    igabem_options *options = with_tolerance(1e-3);
    double buffer[64] = {0};
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 1, &space));
    TRY(igabem_space_new(other, IGABEM_SPACE_NURBS, 1, &foreign));
    BAD(igabem_space_new(geometry, 2, 1, &none), "kind");
    BAD(igabem_space_new(geometry, 0, 1, NULL), "out is NULL");
    FAILS(igabem_space_new(geometry, 0, 17, &none), IGABEM_ERROR_LIMIT, "16");
    BAD(igabem_problem_single_layer(geometry, NULL, NULL, NULL, NULL, &problem), "f and g");
    TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &problem));
    BAD(igabem_problem_set_floating(problem, 0, NULL, 1), "single-layer");
    BAD(igabem_assemble(NULL, space, NULL, &system), "problem is NULL");
    BAD(igabem_assemble(problem, foreign, NULL, &system), "different geometries");
    BAD(igabem_options_set_theta(options, 0), "theta");
    BAD(igabem_options_set_tolerance(options, NAN), "tolerance");
    BAD(igabem_options_set_accuracy(options, 0.1), "accuracy");
    TRY(igabem_assemble(problem, space, NULL, &system));
    BAD(igabem_system_matrix(system, 63, buffer, 8), "capacity");
    BAD(igabem_system_matrix(system, 64, buffer, 7), "leading dimension");
    BAD(igabem_system_rhs(system, 7, buffer), "capacity is 7");
    BAD(igabem_system_apply(system, 7, buffer, buffer), "7 entries");
    BAD(igabem_space_nodes(space, 3, buffer, NULL, NULL, NULL), "4 items");
    igabem_solution *solution = solve_on(problem, space, 0, 0);
    BAD(igabem_solution_coefficients(solution, 8, NULL), "x is NULL");
    BAD(igabem_solution_flux(solution, CURVE(4), buffer), "curve 4");
    BAD(igabem_solution_boundary(solution, 0, 1, (const double[]){1.5}, buffer, NULL), "parameter 1.5");
    BAD(igabem_solution_face(solution, 0, 0, 1, buffer, NULL, NULL), "closed");
    BAD(igabem_solution_potential(solution, 1, (const double[]){NAN, 0}, buffer, NULL), "point 0");
    FAILS(igabem_solution_write_svg(solution, "no/such/folder.svg"), IGABEM_ERROR_FILE, "no/such/folder.svg");
    TRY(igabem_estimate(solution, 0, &indicators));
    BAD(igabem_indicators_values(indicators, 3, buffer), "capacity");
    BAD(igabem_mark(indicators, 1.5, &marking), "theta");
    BAD(igabem_marking_new(space, CURVE(4), &marking), "node 4");
    TRY(igabem_mark(indicators, 1, &marking));
    BAD(igabem_refine(foreign, marking, &none), "different space");

    double u = u_at(solution, 0.2, 0.3);

    /* Parents first: each handle keeps alive what it needs. */
    igabem_geometry_free(geometry), igabem_geometry_free(other), igabem_problem_free(problem);
    igabem_space_free(space), igabem_space_free(foreign), igabem_system_free(system), igabem_options_free(options);
    NEAR(u_at(solution, 0.2, 0.3), u, 0);
    igabem_solution_free(solution), igabem_indicators_free(indicators), igabem_marking_free(marking);
    igabem_solution_free(NULL);
}

static int32_t failing(void *user, const igabem_points *at, double *values) {
    (void)user, (void)at, (void)values;
    return 42;
}

DATUM(undefined, sqrt(0.4 - x))
DATUM(stepped, x > 0.1234)
DATUM(noisy, x + 1e-6 * uniform_random())

static void faulty_data_are_reported(void) {
    const struct {
        igabem_function g;
        igabem_status status;
        const char *words;
    } cases[] = {{failing, IGABEM_ERROR_CALLBACK, "returned 42"},
                 {undefined, IGABEM_ERROR_CALLBACK, "not finite"},
                 {stepped, IGABEM_ERROR_TOLERANCE, "jump or are unbounded at (0.1234"},
                 {noisy, IGABEM_ERROR_TOLERANCE, "noise"}};
    for (int i = 0; i < COUNT(cases); i++) {
        igabem_geometry *geometry = box_of(0.5);
        igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
        igabem_options *options = with_tolerance(cases[i].g == noisy ? 1e-7 : 1e-3);
        igabem_solution *solution = NOT_NULL;
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, cases[i].g, NULL));
        FAILS(igabem_adapt(problem, NULL, options, &solution), cases[i].status, cases[i].words);
        CHECK(!solution == (cases[i].status == IGABEM_ERROR_CALLBACK), "case %d", i);
        if (solution && cases[i].g == noisy) NEAR(u_at(solution, 0.2, 0.3), 0.2, 1e-5);
        igabem_solution_free(solution), igabem_options_free(options), igabem_problem_free(problem),
            igabem_geometry_free(geometry);
    }
}

static void ill_posed_problems_name_their_curves(void) {
    igabem_geometry *geometry = box_of(1);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    igabem_options *options = with_tolerance(1e-3);
    igabem_solution *solution;
    TRY(igabem_problem_set_neumann(problem, 2, (const int64_t[]){0, 2}, 1, NULL, NULL));
    FAILS(igabem_adapt(problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "set on curves 1 and 3");
    TRY(igabem_problem_set_neumann(problem, 2, (const int64_t[]){1, 3}, -0.5, NULL, NULL));
    FAILS(igabem_adapt(problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "unbalanced: curves 0, 1, 2 and 3");
    TRY(igabem_problem_set_floating(problem, CURVE(2), 1));
    FAILS(igabem_adapt(problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "curve 2 has no reference");
    TRY(igabem_problem_set_dirichlet(problem, CURVE(1), 0, NULL, NULL));
    FAILS(igabem_adapt(problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "floating curve 2 touches curve 1");
    TRY(igabem_problem_set_dirichlet(problem, CURVE(2), 0, NULL, NULL));
    TRY(igabem_options_set_method(options, IGABEM_METHOD_COLLOCATION));
    BAD(igabem_adapt(problem, NULL, options, &solution), "collocation takes only Dirichlet");
    BAD(igabem_problem_set_robin(problem, 0, NULL, -1, 0, NULL, NULL), "alpha");
    igabem_options_free(options), igabem_problem_free(problem), igabem_geometry_free(geometry);

    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_polyline(sketch, 4, (const double[]){0, 0, 1, 0, 1, 1, 0, 0.01}, NULL, 0));
    geometry = finish(sketch);
    FAILS(igabem_problem_single_layer(geometry, NULL, NULL, one, NULL, &problem), IGABEM_ERROR_PROBLEM, "(0.0, 0.01)");
    problem = laplace(geometry, IGABEM_INTERIOR);
    FAILS(igabem_adapt(problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "a gap of 1.01e-2");
    igabem_problem_free(problem), igabem_geometry_free(geometry);
}

static void capacity_one_is_refused_even_on_a_coarse_mesh(void) {
    for (int is_circle = 0; is_circle < 2; is_circle++) {
        igabem_sketch *sketch = new_sketch();
        if (is_circle) add_circle(sketch, 5, 5, 1);
        else TRY(igabem_sketch_add_line(sketch, 0, 0, 4, 0));
        igabem_geometry *geometry = finish(sketch);
        igabem_problem *problem;
        igabem_space *space;
        igabem_system *system;
        igabem_solution *solution;
        TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &problem));
        TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, -1, &space));
        TRY(igabem_assemble(problem, space, NULL, &system));
        FAILS(igabem_solve(system, &solution), IGABEM_ERROR_PROBLEM, "capacity 1");
        FAILS(igabem_adapt(problem, space, NULL, &solution), IGABEM_ERROR_PROBLEM, "capacity 1");
        igabem_system_free(system), igabem_space_free(space), igabem_problem_free(problem),
            igabem_geometry_free(geometry);
    }
}

static int32_t cancel_after_step_two(void *user, const igabem_progress *progress) {
    (void)user;
    return progress->step == 2;
}

static void stopping_early_returns_the_best_solution(void) {
    igabem_context *context;
    igabem_sketch *sketch = new_sketch();
    igabem_geometry *geometry;
    igabem_problem *problem;
    igabem_space *space;
    igabem_system *system;
    igabem_solution *solution;
    igabem_options *options = with_tolerance(1e-17);
    int64_t unknowns, steps;
    add_circle(sketch, 0, 0, 0.5);
    TRY(igabem_context_new(1, 30000000, &context));
    TRY(igabem_geometry_new(context, sketch, 0, &geometry));
    TRY(igabem_problem_single_layer(geometry, abscissa, NULL, NULL, NULL, &problem));
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 0, &space));
    FAILS(igabem_adapt(problem, NULL, options, &solution), IGABEM_ERROR_TOLERANCE, "rounding");
    CLOSE(energy_of(solution), PI / 2, 1e-13);
    igabem_solution_free(solution);

    TRY(igabem_options_set_max_unknowns(options, 30));
    FAILS(igabem_adapt(problem, space, options, &solution), IGABEM_ERROR_TOLERANCE, "max_unknowns is 30");
    TRY(igabem_solution_counts(solution, &unknowns, NULL, NULL));
    CHECK(unknowns > 10 && unknowns <= 30, "%d unknowns", (int)unknowns);
    igabem_solution_free(solution);

    TRY(igabem_options_set_monitor(options, cancel_after_step_two, NULL));
    FAILS(igabem_adapt(problem, space, options, &solution), IGABEM_ERROR_CANCELLED, "step 2");
    TRY(igabem_solution_counts(solution, NULL, NULL, &steps));
    NEAR(steps, 3, 0);

    while (dimension_of(space) < 20000) refine(&space, NULL);
    FAILS(igabem_assemble(problem, space, NULL, &system), IGABEM_ERROR_LIMIT, "memory limit");
    igabem_solution_free(solution), igabem_options_free(options), igabem_space_free(space),
        igabem_problem_free(problem);
    igabem_geometry_free(geometry), igabem_sketch_free(sketch), igabem_context_free(context);
}

int main(int argc, char **argv) {
    RUN(bad_curves_are_refused);
    RUN(bad_handles_and_buffers_are_refused);
    RUN(faulty_data_are_reported);
    RUN(ill_posed_problems_name_their_curves);
    RUN(capacity_one_is_refused_even_on_a_coarse_mesh);
    RUN(stopping_early_returns_the_best_solution);
    return failures != 0;
}
