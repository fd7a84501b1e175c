/* Diffusion against closed forms and independent values. */
#include "composites.h"

static void solves_within(composite c, double tolerance) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    igabem_status status = igabem_adapt(c.problem, NULL, options, &solution);
    CHECK(!status, "%s at %g: %s", c.name, tolerance, igabem_last_error());
    double error = solution ? worst_error(&c, solution) : 0;
    CHECK(c.count && error <= fmax(tolerance, c.digits), "%s at %g: the error is %.1e", c.name, tolerance, error);
    igabem_solution_free(solution);
    igabem_options_free(options);
    discard(&c);
}

static void solves(composite c) { solves_within(c, 1e-8); }

static void refuses(composite c, igabem_status status, const char *words) {
    igabem_solution *solution;
    FAILS(igabem_adapt(c.problem, NULL, NULL, &solution), status, words);
    discard(&c);
}

static void every_reference_is_within_the_tolerance(void) {
    for (const char *name = next_reference(NULL); name; name = next_reference(name))
        for (double tolerance = 1e-3; tolerance > 5e-10; tolerance *= 1e-3)
            solves_within(reference(NULL, name), tolerance);
}

static void wanted_energies_and_fluxes_are_within_their_errors(void) {
    for (const char *name = next_reference(NULL); name; name = next_reference(name))
        for (double tolerance = 1e-3; tolerance > 5e-10; tolerance *= 1e-3) {
            composite c = reference(NULL, name);
            for (const statement *s = c.answers; s < c.answers + 2 && !is(s, "potential"); s++) {
                igabem_options *options = with_tolerance(tolerance);
                igabem_solution *solution;
                double error;
                TRY(is(s, "energy") ? igabem_options_want_energy(options)
                                    : igabem_options_want_flux(options, s->count, s->curves));
                TRY(igabem_adapt(c.problem, NULL, options, &solution));
                TRY(igabem_solution_wanted_errors(solution, 1, &error, NULL));
                double miss = fabs(value_of(&c, solution, s) - s->x[0]);
                CHECK(miss <= error + c.digits * fabs(s->x[0]), "%s, %s at %g: %.1e, not %.1e", c.name, s->word,
                      tolerance, miss, error);
                CHECK(!is(s, "energy") || error <= tolerance * s->x[0], "%s at %g: %.1e", c.name, tolerance, error);
                igabem_solution_free(solution);
                igabem_options_free(options);
            }
            discard(&c);
        }
}

/* Three rectangles, each drawn with all four sides. */
#define STACK "box 0 0 1 1; box 1 0 2 1; box 2 0 3 1;"

static void layers_in_series_and_in_parallel_take_any_contrast(void) {
    for (double k = 1e-12; k < 2e12; k *= 1e4) {
        double q = 1 / (2 + 1 / k), contact = 1 / (2 + 2 / k), robin = 1 / (3 + 2 / k);
        const char *materials = "material .5 .5 1; material 2.5 .5 1; dirichlet 300 on 3; dirichlet 301 on 9";
        solves(compose(
            "series",
            STACK "%s; material 1.5 .5 %g; energy %.17g; flux %.17g on 9; across %.17g on 5; potential %.17g 1.2 .3",
            materials, k, q, q, q, 300 + q * (1 + 0.2 / k)));
        if (k < 1e5)
            solves(compose("contact",
                           STACK "%s; material 1.5 .5 %g; contact %.17g on 1; flux %.17g on 9; across %.17g on 1",
                           materials, k, 1 / k, contact, contact));
        /* Below that the whole solution varies by less than the rounding of its level over the tolerance. */
        if (k > 1e-5)
            solves(compose("robin",
                           STACK "material .5 .5 1; material 1.5 .5 1; material 2.5 .5 1; robin %g 0 on 3; robin %g %g "
                                 "on 9; flux %.17g on 9; potential %.17g 1.5 .5",
                           k, k, k, robin, 0.5));
        solves(compose(
            "parallel",
            STACK
            "material .5 .5 1; material 1.5 .5 %g; material 2.5 .5 2; dirichlet 0 on 0 4 8; dirichlet 1 on 2 6 10;"
            "energy %.17g; potential .3 .2 .3; potential .8 2.5 .8; stored 2 2.5 .5",
            k, 3 + k));
        double obnosov = sqrt((1 + 3 * k) / (3 + k));
        solves(compose(
            "inclusion",
            "box -1 -1 1 1; box -.5 -.5 .5 .5; material .7 0 1; material 0 0 %g; dirichlet 0 on 3; dirichlet 1 on 1;"
            "energy %.17g; flux %.17g on 1; potential .5 0 .2",
            k, obnosov, obnosov));
    }
}

/* Here the dense factors alone lose eight digits. */
static void a_long_strip_carries_a_given_flux(void) {
    composite c = compose("", "box 0 0 1e4 1; material 1 .5 1; dirichlet 0 on 3; neumann 1 on 1");
    igabem_solution *solution = adapt_to(c.problem, 1e-6);
    CLOSE(u_at(solution, 9e3, 0.5), 9e3, 1e-9);
    igabem_solution_free(solution);
    discard(&c);
}

static void nested_levels_keep_their_digits(void) {
    /* A heated core in shells of falling k, which ends in weak convection. */
    double drop = log(2) / 1e6 + log(1.5) + log(4.0 / 3) / 1e-3, edge = 0.5 / 4 / 1e-4;
    solves(compose(
        "shells",
        "circle 0 0 1; circle 0 0 2; circle 0 0 3; circle 0 0 4; material 0 0 1e12; source 0 0 1; material 1.5 0 1e6;"
        "material 2.5 0 1; material 3.5 0 1e-3; robin 1e-4 0; flux %.17g; across %.17g on 1; potential %.17g 0 0; "
        "stored %.17g 0 0",
        -PI, -PI, edge + drop / 2, PI / 8e12));
    /* A strong pipe whose bore holds the electrode, and nothing outside. */
    solves(compose("pipe",
                   "circle 0 0 1; circle 0 0 2; circle 0 0 3; material 1.5 0 1; material 2.5 0 1e9; source 2.5 0 1; "
                   "dirichlet 0 on 0;"
                   "flux %.17g on 0; potential %.17g 2 0",
                   -5 * PI, 2.5 * log(2)));
}

static void thin_layers_meet_the_tolerance(void) {
    for (double t = 0.1; t > 5e-6; t *= 0.01) {
        double c = 2 * PI / (log(1 + t) / 5 + log(2 / (1 + t)));
        solves(compose("paint",
                       "gap -1; circle 0 0 1; circle 0 0 %.17g; circle 0 0 2; material %.17g 0 5; material 1.5 0 1; "
                       "dirichlet 1 on 0; dirichlet 0 on 2;"
                       "energy %.17g; flux %.17g on 0",
                       1 + t, 1 + t / 2, c, c));
        solves(compose("foil",
                       "gap -1; box 0 0 1 1; box 0 1 1 %.17g; material .5 .5 1; material .5 %.17g %g; dirichlet 0 on 3 "
                       "7; dirichlet 1 on 1 5;"
                       "energy %.17g; potential .3 .3 1",
                       1 + t, 1 + t / 2, 1 / t, 1 + (1 + t - 1) / t));
        solves_within(compose("heater",
                              "gap -1; box 0 0 1 %g; material .5 %g 2; source .5 %g 1; dirichlet 0 on 0; energy %.17g; "
                              "integral %.17g .5 %g",
                              t, t / 2, t / 2, t * t * t / 6, t * t * t / 6, t / 2),
                      1e-7);
    }
}

static void conductors_and_cracks_lie_on_interfaces_and_end_on_curves(void) {
    const char *box = "box -1 -1 1 1; line -1 0 1 0;",
               *cell = "material 0 .5 1; material 0 -.5 3; dirichlet 0 on 3; dirichlet 1 on 1;";
    /* Neither disturbs u = (x + 1) / 2: a crack along the flow, and a floating foil across it. */
    solves(compose("crack", "%s line -.5 0 .4 0; %s neumann 0 on 5; energy 2; potential .6 .2 0", box, cell));
    solves(compose("foil", "%s line .2 -1 .2 .5; %s material .5 -.5 3; floating 0 on 5; energy 2; potential .6 .2 .1",
                   box, cell));
    solves(compose(
        "screen",
        "circle 0 0 1; circle 0 0 2; circle 0 0 4; material 1.5 0 2; material 3 0 1; dirichlet 0; floating 3 on 1;"
        "potential %.17g 0 2; flux 3 on 1; flux -2 on 0",
        log(2) / (2 * PI)));
    solves(compose("shield",
                   "circle 0 0 1; circle 0 0 2; material 1.5 0 2; dirichlet 0 on 0; floating 3 on 1; potential %.17g 0 "
                   "2; flux -3 on 0",
                   0.75 * log(2) / PI));
    solves(compose("cooled on both faces",
                   "box 0 0 1 1; box 1 0 2 1; material .5 .5 1; material 1.5 .5 2; robin 2 6 on 1; dirichlet 0 on 3 5;"
                   "flux 5 on 1; potential 1 .5 .5; potential .75 1.5 .5"));
    /* Joukowski: a slit across the field has the potential Re sqrt(z^2 + 1). */
    solves(compose("slit",
                   "line 0 -1 0 1; material 1 0 2; field 1 0; neumann 0 on 0; potential %.17g 1 0; potential -1 -1e-12 "
                   "0; energy inf",
                   sqrt(2)));
    solves(compose("strip",
                   "line -1 0 1 0; material 0 1 2; field 1 0; floating 0 on 0; potential %.17g 2 0; potential 0 .3 0",
                   sqrt(3)));
    solves(compose("electrode on a wall", "box -1 0 1 1; line -1 0 0 0; line 1 1 0 1; material 0 .5 7; dirichlet 1 on "
                                          "0 4; dirichlet 0 on 2 5; neumann 0 on 0 2;"
                                          "dirichlet 1 on 4; dirichlet 0 on 5; potential .5 0 .5"));
    solves(compose("a loose end", "box 0 0 1 1; line 0 .5 .6 .3; material .8 .8 2; dirichlet 0 on 3; dirichlet 1 on 1; "
                                  "energy 2; potential .3 .3 .4"));
}

static void free_levels_have_mean_zero_or_vanish_far_away(void) {
    solves(compose("balanced",
                   "box 0 0 1 1; box 1 0 2 1; material .5 .5 1; material 1.5 .5 1; source .5 .5 2; neumann -2 on 5; "
                   "potential %.17g 0 .5; across -2 on 1",
                   23.0 / 18));
    solves(compose(
        "two wires",
        "circle 9 5 .5; circle 11 5 .5; material 0 0 1; material 9 5 1; material 11 5 1; source 9 5 8; source 11 5 -8;"
        "potential %.17g 8 5; potential 0 10 9; potential 0 inf 0; integral %.17g 9 5",
        log(3), PI / 4 * (log(4) + 0.25)));
    solves(compose(
        "a distant field",
        "circle 100 0 1; material 0 0 1; material 100 0 3; field 2 0; potential 200.5 100.5 0; stored %.17g 100 0",
        3 * PI));
}

static void periodic_sides_are_found_and_joined(void) {
    /* Layers at an angle to k: the flux across them is uniform. */
    solves(compose("sheared", "box 0 0 1 1; material .5 .5 3 1 2; periodic 1 1 on 3 1; periodic 1 0 on 0 2; energy 3; "
                              "flux 3 on 1; flux 1 on 2; potential .2 .7 .1"));
    solves(compose("cell",
                   "box -1 -1 1 1; box -.5 -.5 .5 .5; material .7 0 1; material 0 0 10; periodic 1 1 on 3 1; periodic "
                   "1 0 on 0 2; energy %.17g",
                   sqrt(31.0 / 13)));
    solves(compose(
        "shifted cell",
        "box -1 -1 1 1; box -1 -.8 -.7 .2; box .3 -.8 1 .2; material 0 0 1; material -.9 0 1e9; material .9 0 1e9;"
        "periodic 1 1 on 3 1; periodic 1 0 on 0 2; energy %.17g",
        sqrt((1 + 3e9) / (3 + 1e9))));
    /* A half disc whose u changes sign under a half turn is half of a polarised disc: u = (p . x)(1 - 1/4) / 2 in the
     * core. */
    solves(
        compose("half a motor",
                "line 0 0 2 0; line 0 0 -2 0; arc 0 0 2 0 %.17g; arc 0 0 1 0 %.17g; material 0 .5 1; material 0 1.5 1;"
                "polarisation 0 .5 .6 .8; periodic -1 0 on 0 1; dirichlet 0 on 2; potential .1875 .3 .4; potential "
                ".1125 .5 0; energy %.17g",
                PI, PI, 3 * PI / 16));
    solves(compose("a turn with a jump",
                   "line 1 0 2 0; line 0 2 0 1; arc 0 0 1 0 %.17g; arc 0 0 2 0 %.17g; material 1 1 2; periodic 1 3 on "
                   "0 1; energy %.17g",
                   PI / 2, PI / 2, 36 * log(2) / PI));
}

DATUM(sheared_field, 2 * x - y)
DATUM(sheared_flux, 5 * nx)

static int32_t parameter_of_curve_five(void *user, const igabem_points *at, double *values) {
    for (int64_t i = 0; i < at->count; i++) values[i] = at->curve[i] == 5 ? 1 - at->parameter[i] : NAN;
    return user != NULL;
}

static void data_functions_see_their_own_curve_and_faces_have_their_values(void) {
    composite c = compose("", "box 0 0 1 1; line .2 .3 .7 .6; line 1 1 0 1; material .9 .1 3 1 2");
    double u[2], flux[2], gradient[4], t[] = {0.25, 0.5};
    TRY(igabem_problem_set_dirichlet(c.problem, 0, NULL, 0, sheared_field, NULL));
    TRY(igabem_problem_set_neumann(c.problem, 2, (const int64_t[]){1, 4}, 0, sheared_flux, NULL));
    igabem_solution *solution = adapt_to(c.problem, 1e-9);
    CLOSE(energy_of(solution), 10, 1e-9);
    TRY(igabem_solution_face(solution, 4, IGABEM_FACE_LEFT, 2, t, u, flux));
    NEAR(u[1], 0.45, 1e-9);
    NEAR(flux[0], 1.5 / hypot(0.5, 0.3), 1e-8);
    TRY(igabem_solution_face(solution, 3, IGABEM_FACE_RIGHT, 1, t, u, NULL));
    CHECK(isnan(u[0]), "a void has u = %g", u[0]);
    TRY(igabem_solution_boundary(solution, 5, 2, t, u, flux));
    NEAR(u[0], 0.5, 1e-9);
    NEAR(flux[0], 0, 1e-7);
    TRY(igabem_solution_potential(solution, 2, (const double[]){0.9, 0.1, 0, 0.4}, u, gradient));
    for (int i = 0; i < 4; i++) NEAR(gradient[i], i % 2 ? -1 : 2, 1e-7);
    NEAR(u[1], -0.4, 1e-9);
    CHECK(isnan(u_at(solution, 1.01, 0.5)), "a void has a potential");
    igabem_solution_free(solution);

    /* Curve 5 runs along the top, so that 1 - t is x. */
    TRY(igabem_problem_set_material(c.problem, 0, NULL, 1));
    TRY(igabem_problem_set_contact(c.problem, CURVE(4), 0));
    TRY(igabem_problem_set_dirichlet(c.problem, 0, NULL, 0, abscissa, NULL));
    TRY(igabem_problem_set_dirichlet(c.problem, CURVE(5), 0, parameter_of_curve_five, NULL));
    solution = adapt_to(c.problem, 1e-9);
    CLOSE(energy_of(solution), 1, 1e-9);
    igabem_solution_free(solution);
    discard(&c);
}

static void capacitance_matrices_take_the_materials(void) {
    composite c = reference(NULL, "bus_16");
    igabem_options *options = with_tolerance(1e-8);
    int64_t conductor[70];
    double matrix[256];
    for (int i = 0; i < 70; i++) conductor[i] = i < 6 ? -1 : (i - 6) / 4;
    TRY(igabem_problem_capacitance_matrix(c.problem, 70, conductor, options, 16, matrix));
    for (int i = 0; i < 16; i++) NEAR(matrix[i], c.answers[i + 1].x[0], 1e-8 * matrix[0]);
    CLOSE(matrix[255], 8.712683767022, 1e-8);
    discard(&c);

    /* A floating screen changes nothing, and convection is in series. Sources are left out. */
    c = compose("", "circle 0 0 1; circle 0 0 2; circle 0 0 4; material 1.5 0 2; material 3 0 1; source 3 0 5; "
                    "floating 7 on 1; robin .5 9 on 2");
    TRY(igabem_problem_capacitance_matrix(c.problem, 3, (const int64_t[]){0, -1, -1}, options, 1, matrix));
    CLOSE(matrix[0], 2 * PI / (1.5 * log(2) + 0.5), 1e-8);
    igabem_problem *plain = laplace(c.geometry, IGABEM_EXTERIOR);
    TRY(igabem_problem_capacitance_matrix(plain, 3, (const int64_t[]){0, 1, -1}, options, 2, matrix));
    CLOSE(matrix[1], -2 * PI / log(2), 1e-8);
    igabem_problem_free(plain);
    discard(&c);

    c = compose("", "box 0 0 1 1; material .5 .5 2");
    TRY(igabem_problem_capacitance_matrix(c.problem, 4, (const int64_t[]){0, 1, 2, 1}, options, 3, matrix));
    CHECK(matrix[0] == INFINITY && matrix[1] == -INFINITY, "touching conductors have %g and %g", matrix[0], matrix[1]);
    CLOSE(matrix[2], -2 * log(2) / PI, 1e-7); /* Thompson and Lampard */
    igabem_options_free(options);
    discard(&c);
}

static void the_steps_converge_dense_and_fast_on_both_kinds_of_space(void) {
    for (int32_t kind = 0; kind < 2; kind++) {
        composite c =
            compose("", "box -1 -1 1 1; box -.5 -.5 .5 .5; material .7 0 1; material 0 0 10; periodic 1 1 on 3 1");
        igabem_space *space;
        igabem_solution *solution;
        igabem_options *options = with_tolerance(1e-3);
        TRY(igabem_space_new(c.geometry, kind, 2, &space));
        refine_at(&space, 1, 1);
        for (int step = 0; step < 14; step++) {
            igabem_solution *dense = solve_on(c.problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_DENSE);
            igabem_solution *fast = solve_on(c.problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_FAST);
            double error = fabs(energy_of(dense) - sqrt(31.0 / 13));
            CLOSE(energy_of(fast), energy_of(dense), 1e-11);
            CHECK(sqrt(error) < estimate_of(dense, IGABEM_ESTIMATOR_RESIDUAL) && (step < 13 || error < 1e-5),
                  "step %d: %.1e", step, error);
            refine_by_estimate(&space, fast, IGABEM_ESTIMATOR_RESIDUAL);
            igabem_solution_free(dense);
            igabem_solution_free(fast);
        }
        TRY(igabem_adapt(c.problem, space, options, &solution));
        CLOSE(energy_of(solution), sqrt(31.0 / 13), 1e-6);
        igabem_solution_free(solution);
        igabem_options_free(options);
        igabem_space_free(space);
        discard(&c);
    }
}

/* Plates that are too close to tell apart are one curve, unless the curves are arranged. */
static void a_dropped_duplicate_loses_no_condition(void) {
    igabem_sketch *sketch = new_sketch();
    igabem_geometry *geometry;
    igabem_problem *heat, *solid;
    igabem_solution *solution;
    TRY(igabem_sketch_add_line(sketch, 0, 0, 1, 0));
    TRY(igabem_sketch_add_line(sketch, 1, 1e-12, 0, 1e-12));
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));
    TRY(igabem_problem_diffusion(geometry, &heat));
    TRY(igabem_problem_set_material(heat, CURVE(0), 1));
    TRY(igabem_problem_elasticity(geometry, IGABEM_PLANE_STRAIN, &solid));
    TRY(igabem_problem_set_elastic(solid, CURVE(0), 1, 0.3));
    for (int64_t curve = 0; curve < 2; curve++) {
        TRY(igabem_problem_set_dirichlet(heat, 1, &curve, (double)curve, NULL, NULL));
        TRY(igabem_problem_set_pressure(solid, 1, &curve, (double)curve, NULL, NULL));
    }
    FAILS(igabem_adapt(heat, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "dropped as a duplicate of curve 0");
    FAILS(igabem_adapt(solid, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "dropped as a duplicate of curve 0");
    TRY(igabem_problem_set_dirichlet(heat, CURVE(0), 1, NULL, NULL));
    TRY(igabem_adapt(heat, NULL, NULL, &solution));
    double u;
    TRY(igabem_solution_potential(solution, 1, (const double[]){3, 4}, &u, NULL));
    NEAR(u, 1, 1e-9);
    FAILS(igabem_solution_flux_across(solution, CURVE(1), &u), IGABEM_ERROR_ARGUMENT, "was dropped");
    igabem_solution_free(solution), igabem_problem_free(heat), igabem_problem_free(solid);
    igabem_geometry_free(geometry), igabem_sketch_free(sketch);
}

static void ill_posed_problems_name_a_region_and_a_place(void) {
    refuses(compose("", "box 0 0 1 1; dirichlet 0"), IGABEM_ERROR_PROBLEM,
            "no region has a material: give one to region 1 at (0.5");
    refuses(compose("", STACK "material .5 .5 1; dirichlet 0; material 2.5 .5 1; neumann 0 on 8:11; source 2.5 .5 1"),
            IGABEM_ERROR_PROBLEM, "do not balance: nothing fixes the potential of region 3 at (2.5");
    refuses(compose("", "circle 0 0 1; material 0 0 1; material 2 0 1; source 0 0 1"), IGABEM_ERROR_PROBLEM,
            "do not balance");
    refuses(compose("", "box 0 0 2 1; material .5 .5 1; periodic 1 0 on 0 1"), IGABEM_ERROR_PROBLEM,
            "do not match: curve 0 at (1.0, 0.0), beside region 1");
    refuses(compose("", "box 0 0 1 1; material .5 .5 1; periodic 1 1 on 0 3"), IGABEM_ERROR_PROBLEM, "cannot jump");
    refuses(compose("", "box 0 0 1 1; material .5 .5 1; field 1 0"), IGABEM_ERROR_PROBLEM, "unbounded");
    refuses(compose("", "box 0 0 1 1; material .5 .5 1; dirichlet 0; floating 0 on 0"), IGABEM_ERROR_PROBLEM,
            "touches another conductor");

    composite c = compose("", STACK "material .5 .5 1");
    igabem_problem *plain = laplace(c.geometry, IGABEM_INTERIOR);
    igabem_solution *solution;
    FAILS(igabem_problem_set_anisotropic(c.problem, CURVE(2), 1, 2, 1), IGABEM_ERROR_ARGUMENT, "in region 2 at (1.5");
    FAILS(igabem_problem_set_material(c.problem, 0, NULL, NAN), IGABEM_ERROR_ARGUMENT, "positive definite");
    FAILS(igabem_problem_set_material(c.problem, CURVE(4), 1), IGABEM_ERROR_ARGUMENT, "region 4 is not below 4");
    FAILS(igabem_problem_set_source(c.problem, CURVE(0), 1), IGABEM_ERROR_ARGUMENT, "unbounded");
    FAILS(igabem_problem_set_contact(c.problem, CURVE(1), -1), IGABEM_ERROR_ARGUMENT, "resistance");
    FAILS(igabem_problem_set_periodic(c.problem, CURVE(0), CURVE(2), 2, 0), IGABEM_ERROR_ARGUMENT, "sign");
    FAILS(igabem_problem_set_material(plain, 0, NULL, 1), IGABEM_ERROR_ARGUMENT, "only a diffusion problem");
    FAILS(igabem_adapt(plain, NULL, NULL, &solution), IGABEM_ERROR_GEOMETRY, "pose a diffusion problem");
    igabem_problem_free(plain);
    discard(&c);
}

/* Its exponent is 1e-6, and no mesh comes near its conductance. */
static void a_checkerboard_of_great_contrast_is_no_success(void) {
    composite c = compose(
        "",
        "box -1 -1 1 1; line -1 0 1 0; line 0 -1 0 1; material .5 .5 1e12; material -.5 -.5 1e12; material -.5 .5 1;"
        "material .5 -.5 1; dirichlet 0 on 3; dirichlet 1 on 1");
    igabem_options *options = with_tolerance(0.05);
    igabem_solution *solution;
    TRY(igabem_options_want_energy(options));
    FAILS(igabem_adapt(c.problem, NULL, options, &solution), IGABEM_ERROR_TOLERANCE, "(0.0, 0.0)");
    igabem_solution_free(solution);
    igabem_options_free(options);
    discard(&c);
}

int main(int argc, char **argv) {
    RUN(layers_in_series_and_in_parallel_take_any_contrast);
    RUN(a_long_strip_carries_a_given_flux);
    RUN(nested_levels_keep_their_digits);
    RUN(thin_layers_meet_the_tolerance);
    RUN(conductors_and_cracks_lie_on_interfaces_and_end_on_curves);
    RUN(free_levels_have_mean_zero_or_vanish_far_away);
    RUN(periodic_sides_are_found_and_joined);
    RUN(data_functions_see_their_own_curve_and_faces_have_their_values);
    RUN(capacitance_matrices_take_the_materials);
    RUN(the_steps_converge_dense_and_fast_on_both_kinds_of_space);
    RUN(a_dropped_duplicate_loses_no_condition);
    RUN(ill_posed_problems_name_a_region_and_a_place);
    RUN(a_checkerboard_of_great_contrast_is_no_success);
    RUN(wanted_energies_and_fluxes_are_within_their_errors);
    RUN(every_reference_is_within_the_tolerance);
    return failures != 0;
}
