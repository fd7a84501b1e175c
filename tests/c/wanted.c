/* Wanted answers: each is within its bound, and so is the error that the solution reports.
 * Usage: test_wanted [TEST [OUTLINES [FIRST_SEED]]] */
#include "known.h"
#include "outlines.h"

/* An answer to ask for, and what it should be. */
typedef struct {
    quantity what;
    double exact; /* NaN outside the domain */
    double doubt; /* of the exact value */
    int64_t count, curves[16];
    double xy[2];
} wish;

static wish energy_is(double exact) { return (wish){.what = ENERGY, .exact = exact}; }
static wish potential_is(double x, double y, double exact) {
    return (wish){.what = POTENTIAL, .exact = exact, .xy = {x, y}};
}

/* Through so many curves in a row. */
static wish flux_is(int64_t first, int64_t count, double exact) {
    wish w = {.what = LAST_FLUX, .exact = exact, .count = count};
    for (int64_t i = 0; i < count; i++) w.curves[i] = first + i;
    return w;
}

static void want(igabem_options *options, const wish *w) {
    TRY(w->what == ENERGY      ? igabem_options_want_energy(options)
        : w->what == LAST_FLUX ? igabem_options_want_flux(options, w->count, w->curves)
                               : igabem_options_want_potential(options, 1, w->xy));
}

static double answer_to(const igabem_solution *solution, const wish *w) {
    return w->what == ENERGY      ? energy_of(solution)
           : w->what == LAST_FLUX ? flux_of(solution, w->count, w->curves)
                                  : u_at(solution, w->xy[0], w->xy[1]);
}

static int64_t error_count(const igabem_solution *solution) {
    int64_t count;
    TRY(igabem_solution_wanted_errors(solution, 0, NULL, &count));
    return count;
}

/* What to solve, and how. */
typedef struct {
    const char *name;
    igabem_problem *problem;
    igabem_space *space;
    int32_t method;
} task;

static void check_answers(const char *name, const igabem_solution *solution, double tolerance, int count,
                          const wish *wishes) {
    double errors[256], size;
    CHECK(error_count(solution) == count, "%s", name);
    TRY(igabem_solution_wanted_errors(solution, COUNT(errors), errors, NULL));
    TRY(igabem_solution_estimate(solution, NULL, &size));
    for (int i = 0; i < count; i++) {
        const wish *w = &wishes[i];
        double value = answer_to(solution, w), unit = w->what == ENERGY ? fabs(value) : size;
        double error = fabs(value - w->exact) - w->doubt;
        int holds = isnan(w->exact) ? isnan(value) : isinf(w->exact) ? value == w->exact : error <= tolerance * unit;
        CHECK(holds && errors[i] >= 0 && errors[i] <= tolerance * unit,
              "%s at %.1e, wish %d of %d: the %s is %.15g, off by %.1e; reported %.1e, bound %.1e", name, tolerance, i,
              count, quantity_names[w->what], value, error, errors[i], tolerance * unit);
    }
}

/* Solves with these wishes, checks the answers, and gives the number of unknowns. */
static int64_t grant(const task *t, double tolerance, int count, const wish *wishes) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    int64_t unknowns = 0;
    TRY(igabem_options_set_method(options, t->method));
    for (int i = 0; i < count; i++) want(options, &wishes[i]);
    igabem_status status = igabem_adapt(t->problem, t->space, options, &solution);
    CHECK(status == IGABEM_OK, "%s at %.1e: %s", t->name, tolerance, igabem_last_error());
    if (status == IGABEM_OK) {
        check_answers(t->name, solution, tolerance, count, wishes);
        TRY(igabem_solution_counts(solution, &unknowns, NULL, NULL));
    }
    igabem_solution_free(solution), igabem_options_free(options);
    return unknowns;
}

/* Each wish alone, so that no other makes up for it, and then all together. */
static void grant_each(const task *t, int most_digits, int count, const wish *wishes) {
    for (int digits = 3; digits <= most_digits; digits += 2) {
        for (int i = 0; i < count; i++) grant(t, pow(10, -digits), 1, &wishes[i]);
        grant(t, pow(10, -digits), count, wishes);
    }
}

/* Frees the sketch. The problem keeps the geometry alive. */
static task laplace_task(const char *name, igabem_sketch *sketch, int32_t side) {
    igabem_geometry *geometry = finish(sketch);
    task t = {.name = name, .problem = laplace(geometry, side)};
    igabem_geometry_free(geometry);
    return t;
}

static task drawn_task(const char *name, void (*draw)(drawing *), int32_t side, drawing *d) {
    d->place = &as_given, d->count = 0;
    draw(d);
    igabem_geometry *geometry = geometry_of(d, NULL);
    task t = {.name = name, .problem = problem_of(d, geometry, side)};
    igabem_geometry_free(geometry);
    return t;
}

static void known_cases_stay_within_their_bounds(void) {
    static drawing d;
    for (const known *k = known_cases; k < known_cases + COUNT(known_cases); k++) {
        if (k->what == CAPACITY || k->what == CAPACITANCE) continue;
        task t = drawn_task(k->name, k->draw, k->side, &d);
        wish w = {k->what, k->value, k->doubt, 1, {d.count - 1}, {k->x, k->y}};
        for (int digits = 3; digits <= 10; digits++) grant(&t, pow(10, -digits), 1, &w);
        igabem_problem_free(t.problem);
    }
}

/* Between a square at 0 and one half as wide at 1. */
static const double coax_charge = 10.234092569368052;

static void a_wish_saves_unknowns(void) {
    static drawing d;
    task t = drawn_task("coax", coax, IGABEM_INTERIOR, &d);
    const wish totals[] = {energy_is(coax_charge), flux_is(4, 4, coax_charge)};
    int64_t without = grant(&t, 1e-8, 0, NULL);
    for (int i = 0; i < COUNT(totals); i++) CHECK(grant(&t, 1e-8, 1, &totals[i]) < without, "wish %d", i);
    igabem_problem_free(t.problem);

    t = drawn_task("Motz", motz, IGABEM_INTERIOR, &d);
    const wish middle = {.what = POTENTIAL, .exact = 176.04545, .doubt = 5e-6, .xy = {0, 0.5}};
    CHECK(grant(&t, 1e-8, 1, &middle) < grant(&t, 1e-8, 0, NULL), "the potential");
    igabem_problem_free(t.problem);
}

/* On the L, u = r^(2/3) sin(2a/3), with the angle a from one of the sides at the reentrant corner (1, 1). */
static double corner_field(double x, double y) {
    double angle = fmod(atan2(y - 1, x - 1) + 1.75 * PI, 2 * PI) - PI / 4;
    return pow(hypot(x - 1, y - 1), 2.0 / 3) * sin(2 * angle / 3);
}

static void corner(drawing *d) {
    polygon(d, 6, ell, VALUE, 0);
    for (int i = 0; i < 6; i++) d->edges[i].function = i == 2 || i == 3 ? NULL : corner_field;
}

static wish in_corner_field(double x, double y) { return potential_is(x, y, corner_field(x, y)); }

static void points_may_be_anywhere(void) {
    static drawing d;
    task t = drawn_task("corner", corner, IGABEM_INTERIOR, &d);
    const wish points[] = {in_corner_field(0.5, 0.5),      in_corner_field(0.9, 0.9),   in_corner_field(0.999, 0.999),
                           in_corner_field(1.5, 1 - 1e-9), in_corner_field(1, 1),       in_corner_field(0, 0.3),
                           potential_is(1.5, 1.5, NAN),    potential_is(1e300, 0, NAN), potential_is(INFINITY, 0, NAN)};
    grant_each(&t, 7, COUNT(points), points);
    wish many[200];
    for (int i = 0; i < COUNT(many); i++) many[i] = in_corner_field(2 * uniform_random(), uniform_random());
    for (int count = 2; count <= 6; count++) grant(&t, 1e-7, count, many);
    grant(&t, 1e-7, COUNT(many), many);
    igabem_problem_free(t.problem);
}

static void wishes_add_up_in_order_until_cleared(void) {
    static drawing d;
    task t = drawn_task("coax", coax, IGABEM_INTERIOR, &d);
    igabem_options *options = with_tolerance(1e-6);
    igabem_solution *solution;
    /* The points on the boundary have no dual, so their errors are the estimate's, and above the others. */
    const double xy[] = {1, 0, 0.75, 0, 0.5, 0};
    double errors[6], estimate;
    TRY(igabem_options_want_energy(options));
    TRY(igabem_options_want_potential(options, 3, xy));
    TRY(igabem_options_want_potential(options, 0, NULL));
    TRY(igabem_options_want_flux(options, 0, NULL));
    TRY(igabem_options_want_energy(options));
    TRY(igabem_adapt(t.problem, NULL, options, &solution));
    TRY(igabem_options_clear_wanted(options));
    CHECK(error_count(solution) == 6, "the solution keeps its own");
    TRY(igabem_solution_wanted_errors(solution, 6, errors, NULL));
    TRY(igabem_solution_estimate(solution, &estimate, NULL));
    CLOSE(errors[1], estimate, 1e-12);
    CLOSE(errors[3], estimate, 1e-12);
    CHECK(errors[0] == errors[5] && fmax(errors[2], errors[4]) < estimate / 2, "the order");
    igabem_solution_free(solution);

    igabem_solution *plain = adapt_to(t.problem, 1e-6);
    TRY(igabem_adapt(t.problem, NULL, options, &solution));
    CHECK(error_count(solution) == 0 && energy_of(solution) == energy_of(plain), "cleared options are as new");
    igabem_solution_free(plain), igabem_solution_free(solution);
    igabem_options_free(options), igabem_problem_free(t.problem);
}

/* Circles of radius 1 about 0 and of 0.3 about 0.5. The map w = (z - a) / (1 - az) makes them concentric. */
static double eccentric_log(double x, double y) {
    double sum = (1 + 0.25 - 0.09) / 0.5, a = (sum - sqrt(sum * sum - 4)) / 2;
    return log(hypot(x - a, y) / hypot(1 - a * x, a * y));
}

static void floating_conductors(void) {
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 1), add_circle(sketch, 0.5, 0, 0.3);
    task t = laplace_task("floating circle", sketch, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(t.problem, CURVE(0), 0, NULL, NULL));
    TRY(igabem_problem_set_floating(t.problem, CURVE(1), 2 * PI));
    const wish round[] = {energy_is(-2 * PI * eccentric_log(0.8, 0)), flux_is(0, 1, -2 * PI), flux_is(1, 1, 2 * PI),
                          potential_is(-0.3, 0.2, -eccentric_log(-0.3, 0.2)),
                          potential_is(0.8, 0, -eccentric_log(0.8, 0))};
    grant_each(&t, 9, COUNT(round), round);
    igabem_problem_free(t.problem);

    static drawing d;
    t = drawn_task("floating square", coax, IGABEM_INTERIOR, &d);
    TRY(igabem_problem_set_floating(t.problem, 4, (const int64_t[]){4, 5, 6, 7}, coax_charge));
    const wish square[] = {energy_is(coax_charge), flux_is(0, 4, -coax_charge), flux_is(4, 1, coax_charge / 4),
                           potential_is(0.5, 0.1, 1)};
    grant_each(&t, 7, COUNT(square), square);
    igabem_problem_free(t.problem);
}

/* u = exp x cos y on the unit square, with Dirichlet's condition on the left side and Robin's on the others. */
static int32_t robin_datum(void *alpha, const igabem_points *at, double *values) {
    for (int64_t i = 0; i < at->count; i++) {
        const double *xy = &at->xy[2 * i], *normal = &at->normal[2 * i];
        values[i] = exp(xy[0]) * ((*(double *)alpha + normal[0]) * cos(xy[1]) - normal[1] * sin(xy[1]));
    }
    return 0;
}
DATUM(exp_cos, exp(x) * cos(y))

static void robin_conditions(void) {
    double alphas[] = {0, 1e-3, 2, 1e4}, e = exp(1);
    const wish wishes[] = {energy_is((e * e - 1) / 2), flux_is(1, 1, e * sin(1)), flux_is(3, 1, -sin(1)),
                           potential_is(0.6, 0.3, exp(0.6) * cos(0.3))};
    for (int i = 0; i < COUNT(alphas); i++) {
        igabem_sketch *sketch = new_sketch();
        add_box(sketch, 0, 0, 1, 1);
        task t = laplace_task("Robin", sketch, IGABEM_INTERIOR);
        TRY(igabem_problem_set_robin(t.problem, 0, NULL, alphas[i], 0, robin_datum, &alphas[i]));
        TRY(igabem_problem_set_dirichlet(t.problem, CURVE(3), 0, exp_cos, NULL));
        grant_each(&t, 9, COUNT(wishes), wishes);
        igabem_problem_free(t.problem);
    }
}

/* Outside the segment [-1, 1], and zero at infinity. */
static double complex joukowski(double x, double y) {
    double complex z = x + I * y;
    return 1 / (z + csqrt(z - 1) * csqrt(z + 1));
}

static void cracks_and_strips(void) {
    static drawing d;
    task t = drawn_task("crack", crack, IGABEM_EXTERIOR, &d);
    const wish opened[] = {energy_is(PI), flux_is(0, 1, 0), potential_is(1.2, 0.3, -cimag(joukowski(1.2, 0.3))),
                           potential_is(1, 1e-3, -cimag(joukowski(1, 1e-3))), potential_is(0, INFINITY, 0)};
    grant_each(&t, 7, COUNT(opened), opened);
    TRY(igabem_problem_set_dirichlet(t.problem, 0, NULL, 3, abscissa, NULL));
    const wish charged[] = {energy_is(PI), flux_is(0, 1, 0), potential_is(1.2, 0.3, 3 + creal(joukowski(1.2, 0.3))),
                            potential_is(INFINITY, 0, 3)};
    t.name = "strip";
    grant_each(&t, 7, COUNT(charged), charged);
    igabem_problem_free(t.problem);
}

/* Outside the L, u is 2 plus a dipole within it. */
static double dipole(double x, double y) { return 2 + creal(1 / (x - 0.5 + I * (y - 0.4))); }

static void around_dipole(drawing *d) {
    polygon(d, 6, ell, VALUE, 0);
    for (int i = 0; i < 6; i++) d->edges[i].function = dipole;
}

static void exterior_problems(void) {
    static drawing d;
    task t = drawn_task("dipole", around_dipole, IGABEM_EXTERIOR, &d);
    const wish points[] = {potential_is(1.3, 1.3, dipole(1.3, 1.3)),
                           potential_is(-900, 40, dipole(-900, 40)),
                           potential_is(1e7, 0, dipole(1e7, 0)),
                           potential_is(-INFINITY, INFINITY, 2),
                           potential_is(0.5, 0.5, NAN),
                           flux_is(0, 6, 0)};
    grant_each(&t, 7, COUNT(points), points);
    igabem_problem_free(t.problem);

    t = drawn_task("strips", strips, IGABEM_EXTERIOR, &d);
    const wish between_strips[] = {flux_is(1, 1, 1.900670240005454), potential_is(0, 0.3, 0.5),
                                   potential_is(INFINITY, 0, 0.5)};
    grant_each(&t, 9, COUNT(between_strips), between_strips);
    igabem_problem_free(t.problem);
}

/* One side of a square is at 1 and the others at 0. The flux through the opposite side is a Fourier series. */
static void values_that_jump(void) {
    static drawing d;
    task t = drawn_task("jumps", unit_square, IGABEM_INTERIOR, &d);
    TRY(igabem_problem_set_dirichlet(t.problem, CURVE(2), 1, NULL, NULL));
    double opposite = 0;
    for (int n = 1; n < 20; n += 2) opposite -= 8 / (n * PI * sinh(n * PI));
    const wish wishes[] = {potential_is(0.5, 0.5, 0.25), flux_is(0, 1, opposite), flux_is(0, 4, 0),
                           flux_is(2, 1, INFINITY), energy_is(INFINITY)};
    grant_each(&t, 9, COUNT(wishes), wishes);
    igabem_problem_free(t.problem);
}

/* On a segment of capacity c, V phi = 1 has the charge and the energy -2 pi / log c. */
static void single_layer_problems(void) {
    for (double half = 0.5; half < 10; half *= 8) {
        igabem_sketch *sketch = new_sketch();
        TRY(igabem_sketch_add_line(sketch, -half, 0, half, 0));
        igabem_geometry *geometry = finish(sketch);
        task t = {.name = "single layer"};
        TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &t.problem));
        double log_capacity = log(half / 2), charge = -2 * PI / log_capacity;
        const wish wishes[] = {energy_is(charge), flux_is(0, 1, charge),
                               potential_is(half, half, 1 - log(cabs(joukowski(1, 1))) / log_capacity)};
        grant_each(&t, 7, COUNT(wishes), wishes);
        t.name = "single layer, by collocation", t.method = IGABEM_METHOD_COLLOCATION;
        grant_each(&t, 5, COUNT(wishes), wishes);
        igabem_problem_free(t.problem), igabem_geometry_free(geometry);
    }
}

static void collocation_and_a_given_space(void) {
    static drawing d = {.place = &as_given};
    eccentric(&d);
    igabem_geometry *geometry = geometry_of(&d, NULL);
    task t = {.name = "eccentric", .problem = problem_of(&d, geometry, IGABEM_INTERIOR)};
    double core = eccentric_log(0.8, 0);
    const wish wishes[] = {energy_is(-2 * PI / core), flux_is(1, 1, -2 * PI / core),
                           potential_is(-0.3, 0.2, eccentric_log(-0.3, 0.2) / core)};
    for (int choice = 1; choice < 6; choice++) {
        t.method = choice % 2, t.space = NULL;
        if (choice >= 2)
            TRY(igabem_space_new(geometry, choice < 4 ? IGABEM_SPACE_NURBS : IGABEM_SPACE_DISCONTINUOUS, 2, &t.space));
        grant_each(&t, 5, COUNT(wishes), wishes);
        igabem_space_free(t.space);
    }
    igabem_problem_free(t.problem), igabem_geometry_free(geometry);
}

static void bad_arguments_lose_nothing(void) {
    static drawing d;
    task t = drawn_task("coax", coax, IGABEM_INTERIOR, &d);
    const wish kept[] = {energy_is(coax_charge), flux_is(4, 4, coax_charge)};
    const double xy[] = {0.75, 0, 0.75, NAN};
    igabem_options *options = with_tolerance(1e-6);
    igabem_solution *solution;
    want(options, &kept[0]), want(options, &kept[1]);
    FAILS(igabem_options_want_energy(NULL), IGABEM_ERROR_ARGUMENT, "options is NULL");
    FAILS(igabem_options_want_flux(NULL, CURVE(0)), IGABEM_ERROR_ARGUMENT, "options is NULL");
    FAILS(igabem_options_want_potential(NULL, 1, xy), IGABEM_ERROR_ARGUMENT, "options is NULL");
    FAILS(igabem_options_clear_wanted(NULL), IGABEM_ERROR_ARGUMENT, "options is NULL");
    FAILS(igabem_options_want_flux(options, -1, kept[1].curves), IGABEM_ERROR_ARGUMENT, "-1");
    FAILS(igabem_options_want_flux(options, CURVE(-2)), IGABEM_ERROR_ARGUMENT, "-2");
    FAILS(igabem_options_want_potential(options, -1, xy), IGABEM_ERROR_ARGUMENT, "-1");
    FAILS(igabem_options_want_potential(options, 1, NULL), IGABEM_ERROR_ARGUMENT, "xy is NULL");
    FAILS(igabem_options_want_potential(options, 2, xy), IGABEM_ERROR_ARGUMENT, "point 1");
    TRY(igabem_adapt(t.problem, NULL, options, &solution));
    check_answers(t.name, solution, 1e-6, COUNT(kept), kept);

    double errors[] = {-1, -1};
    FAILS(igabem_solution_wanted_errors(NULL, 2, errors, NULL), IGABEM_ERROR_ARGUMENT, "solution is NULL");
    FAILS(igabem_solution_wanted_errors(solution, 1, errors, NULL), IGABEM_ERROR_ARGUMENT, "capacity");
    FAILS(igabem_solution_wanted_errors(solution, -1, errors, NULL), IGABEM_ERROR_ARGUMENT, "capacity");
    CHECK(errors[0] == -1 && errors[1] == -1, "a refused call writes nothing");
    igabem_solution_free(solution);

    /* Options know no geometry, so only the solve can miss a curve. */
    TRY(igabem_options_want_flux(options, CURVE(8)));
    FAILS(igabem_adapt(t.problem, NULL, options, &solution), IGABEM_ERROR_ARGUMENT, "curve 8");
    CHECK(solution == NULL, "there is no solution");
    igabem_options_free(options), igabem_problem_free(t.problem);
}

static void a_shortfall_reports_its_errors(void) {
    static drawing d;
    task t = drawn_task("coax", coax, IGABEM_INTERIOR, &d);
    igabem_options *options = with_tolerance(1e-17);
    igabem_solution *solution;
    const wish charge = flux_is(4, 4, coax_charge);
    want(options, &charge);
    TRY(igabem_options_set_max_unknowns(options, 400));
    FAILS(igabem_adapt(t.problem, NULL, options, &solution), IGABEM_ERROR_TOLERANCE, "unknowns");
    check_answers(t.name, solution, 1, 1, &charge);
    igabem_solution_free(solution), igabem_options_free(options), igabem_problem_free(t.problem);
}

static void one_call_answers_ignore_wishes(void) {
    static drawing d = {.place = &as_given};
    coax(&d);
    igabem_geometry *geometry = geometry_of(&d, NULL);
    igabem_options *options = with_tolerance(1e-6);
    double capacities[2], matrices[2][4];
    for (int i = 0; i < 2; i++) {
        TRY(igabem_logarithmic_capacity(geometry, options, &capacities[i]));
        TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, 8, (const int64_t[]){0, 0, 0, 0, 1, 1, 1, 1}, options,
                                      2, matrices[i]));
        TRY(igabem_options_want_flux(options, CURVE(99)));
        TRY(igabem_options_want_potential(options, 1, (const double[]){1, 1}));
    }
    CHECK(capacities[0] == capacities[1] && !memcmp(matrices[0], matrices[1], sizeof *matrices), "the same bits");
    CLOSE(matrices[1][3], coax_charge, 1e-6);
    igabem_options_free(options), igabem_geometry_free(geometry);
}

/* u is the real part of a cubic with a pole outside the outline, plus a charge in the first hole if there is one. */
static point pole;
static double hole_charge;
static point hole;
static long double harmonic(point z) {
    return creall(z * z * z - I * z + 0.1L / (z - pole)) + hole_charge * logl(cabsl(z - hole));
}
static point slope(point z) { return 3 * z * z - I - 0.1L / ((z - pole) * (z - pole)) + hole_charge / (z - hole); }
static long double flux_form(point z, point step) { return cimagl(slope(z) * step); }
static long double energy_form(point z, point step) { return harmonic(z) * flux_form(z, step); }

/* The user data are the factors of u and of its normal derivative. */
static int32_t datum(void *user, const igabem_points *at, double *values) {
    const double *factors = user;
    for (int64_t i = 0; i < at->count; i++) {
        point z = at->xy[2 * i] + I * at->xy[2 * i + 1], normal = at->normal[2 * i] + I * at->normal[2 * i + 1];
        values[i] = (double)(factors[0] * harmonic(z) + factors[1] * creall(slope(z) * normal));
    }
    return 0;
}

static wish random_point_within(const outline *o) {
    const nurbs *c = &o->curves[among(o->outer_count)];
    point z = point_at(c, between(0, last_parameter(c)), NULL), turned = z * cexpl(-I * o->turn);
    z *= 1 - (1 - o->clear / hypotl(creall(turned), cimagl(turned) / o->squash)) * between(0.001, 0.999);
    double x = (double)creall(z), y = (double)cimagl(z);
    return potential_is(x, y, (double)harmonic(x + I * y));
}

/* On the hard families a call may fall short, if it says so. */
static void check_outline(long number) {
    seed = (uint64_t)number * 2654435761u;
    outline o = random_outline(number % 2 ? PLAIN : (family)among(FAMILIES));
    pole = between(0.45, 1) * cexpl(I * between(0, 2 * PI));
    hole = o.loops > 1 && o.kind != NARROW_GAP ? mapped(&o, 0.05) : pole;
    hole_charge = among(2) * 0.2;
    igabem_geometry *geometry = geometry_of_outline(NULL, &o);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    double value[] = {1, 0}, robin[] = {among(2) * pow(10, between(-2, 4)), 1};
    int kinds = among(4); /* Dirichlet on all curves, on some, on the outer loop, or on one */
    for (int64_t curve = 0; curve < o.count; curve++) {
        int is_given = curve == 0 || kinds == 0 || (kinds == 1 && among(2)) || (kinds == 2 && curve < o.outer_count);
        if (is_given) TRY(igabem_problem_set_dirichlet(problem, 1, &curve, 0, datum, value));
        else TRY(igabem_problem_set_robin(problem, 1, &curve, robin[0], 0, datum, robin));
    }
    int any = among(o.count);
    const wish wishes[] = {energy_is(integral(o.curves, o.count, energy_form)),
                           flux_is(0, o.outer_count, integral(o.curves, o.outer_count, flux_form)),
                           flux_is(0, 1, integral(o.curves, 1, flux_form)),
                           flux_is(any, 1, integral(&o.curves[any], 1, flux_form)),
                           random_point_within(&o),
                           random_point_within(&o)};
    char name[32];
    snprintf(name, sizeof name, "outline %ld", number);
    for (const wish *w = wishes; w < wishes + COUNT(wishes); w++) {
        double tolerance = pow(10, between(-8, -2));
        igabem_options *options = with_tolerance(tolerance);
        igabem_solution *solution;
        TRY(igabem_options_set_max_unknowns(options, 3000));
        want(options, w);
        igabem_status status = igabem_adapt(problem, NULL, options, &solution);
        if (status == IGABEM_OK) check_answers(name, solution, tolerance, 1, w);
        else CHECK(o.kind != PLAIN && status == IGABEM_ERROR_TOLERANCE, "%s: %s", name, igabem_last_error());
        igabem_solution_free(solution), igabem_options_free(options);
    }
    igabem_problem_free(problem), igabem_geometry_free(geometry);
}

static long outlines = 6, first_outline = 3;

static void harmonic_functions_on_random_outlines(void) {
    for (long number = first_outline; number < first_outline + outlines; number++) check_outline(number);
}

int main(int argc, char **argv) {
    if (argc > 2) outlines = atol(argv[2]);
    if (argc > 3) first_outline = atol(argv[3]);
    RUN(known_cases_stay_within_their_bounds);
    RUN(a_wish_saves_unknowns);
    RUN(points_may_be_anywhere);
    RUN(wishes_add_up_in_order_until_cleared);
    RUN(floating_conductors);
    RUN(robin_conditions);
    RUN(cracks_and_strips);
    RUN(exterior_problems);
    RUN(values_that_jump);
    RUN(single_layer_problems);
    RUN(collocation_and_a_given_space);
    RUN(bad_arguments_lose_nothing);
    RUN(a_shortfall_reports_its_errors);
    RUN(one_call_answers_ignore_wishes);
    RUN(harmonic_functions_on_random_outlines);
    return failures != 0;
}
