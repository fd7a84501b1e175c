/* From curves to an answer, as a user would ask for it: with a tolerance, the answer's name and no other hint.
 * Each measurement prints its seconds, unknowns, steps and peak bytes, and its relative error where that is known. */
#ifndef ANSWERS_H
#define ANSWERS_H

#include "known.h"
#include "thin.h"
#include "timing.h"

/* The runs of a measurement, of which the fastest counts. */
enum { RUNS = 20 };

static double tolerance_for(int64_t digits) { return pow(10, (double)-digits); }

/* `exact` is NaN if it is not known. */
static void report(answer a, double exact) {
    printf("unknowns %lld\nsteps %lld\nbytes %.0f\n", (long long)a.unknowns, (long long)a.steps, peak_bytes());
    printf("value %.15g\n", a.value);
    if (!isnan(exact)) printf("error %.2g\n", fabs(a.value / exact - 1));
}

/* Frees the sketch. */
static igabem_geometry *healed(igabem_sketch *sketch, double gap) {
    igabem_geometry *geometry;
    TRY(igabem_geometry_new(context, sketch, gap, &geometry));
    igabem_sketch_free(sketch);
    return geometry;
}

/* Solves, and asks for the energy or, if `at` is not NULL, the potential there. Frees the problem and its geometry. */
static answer ask(igabem_geometry *geometry, igabem_problem *problem, const double *at, double tolerance) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    TRY(at ? igabem_options_want_potential(options, 1, at) : igabem_options_want_energy(options));
    TRY(igabem_adapt(problem, NULL, options, &solution));
    igabem_options_free(options);
    answer a = {.value = at ? u_at(solution, at[0], at[1]) : energy_of(solution)};
    TRY(igabem_solution_counts(solution, &a.unknowns, NULL, &a.steps));
    igabem_solution_free(solution);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    return a;
}

static void time_known(void (*draw)(drawing *), quantity what, int64_t digits) {
    const known *k = known_cases;
    while (k->draw != draw || k->what != what) k++;
    answer a;
    TIME("seconds", RUNS, a = compute(k, &as_wanted, tolerance_for(digits), context));
    report(a, k->value);
}

static void square_coax(int64_t digits) { time_known(coax, CAPACITANCE, digits); }
static void l_shape(int64_t digits) { time_known(trefethen, POTENTIAL, digits); }
static void round_conductors(int64_t digits) { time_known(holes, CAPACITANCE, digits); }

typedef enum { ROUND, SQUARE } shape;

/* The energy of a plate of m by m unit cells, each with an insulated hole of radius or half-width 0.3 in its middle.
 * u is 0 on the left side and 1 on the right, and the other two are insulated. */
static answer plate_energy(shape hole, int m, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, m, m);
    for (int cell = 0; cell < m * m; cell++) {
        double x = cell / m + 0.5, y = cell % m + 0.5;
        if (hole == ROUND) add_circle(sketch, x, y, 0.3);
        else add_box(sketch, x - 0.3, y - 0.3, x + 0.3, y + 0.3);
    }
    igabem_geometry *geometry = healed(sketch, 0);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(3), 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(1), 1, NULL, NULL));
    return ask(geometry, problem, NULL, tolerance);
}

/* The number of holes is rounded to a square. By symmetry the energy does not depend on it. */
static void time_plate(shape hole, int64_t count, double tolerance) {
    answer a;
    TIME("seconds", RUNS, a = plate_energy(hole, (int)lround(sqrt((double)count)), tolerance));
    report(a, hole == SQUARE ? 0.449840082392 : NAN);
}

static void one_square_hole(int64_t digits) { time_plate(SQUARE, 1, tolerance_for(digits)); }
static void hundred_square_holes(int64_t digits) { time_plate(SQUARE, 100, tolerance_for(digits)); }
static void square_holes(int64_t count) { time_plate(SQUARE, count, 1e-4); }
static void round_holes(int64_t count) { time_plate(ROUND, count, 1e-4); }

/* The capacitance of the coax whose core is a regular polygon, 1 across its flats. Four sides make the square coax. */
static answer core_capacitance(int64_t sides, double tolerance) {
    double *corners = malloc(2 * sides * sizeof *corners), half_turn = PI / (double)sides, matrix[4];
    int64_t *conductor = calloc(sides + 4, sizeof *conductor);
    for (int64_t i = 0; i < sides; i++) {
        corners[2 * i] = 0.5 * cos((double)(2 * i + 1) * half_turn) / cos(half_turn);
        corners[2 * i + 1] = 0.5 * sin((double)(2 * i + 1) * half_turn) / cos(half_turn);
        conductor[4 + i] = 1;
    }
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, -1, -1, 1, 1);
    TRY(igabem_sketch_add_polyline(sketch, sides, corners, NULL, 1));
    igabem_geometry *geometry = healed(sketch, 0);
    igabem_options *options = with_tolerance(tolerance);
    answer a = {0};
    TRY(igabem_options_set_monitor(options, note_step, &a));
    TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, sides + 4, conductor, options, 2, matrix));
    a.value = matrix[3];
    igabem_options_free(options);
    igabem_geometry_free(geometry);
    free(conductor);
    free(corners);
    return a;
}

static void polygonal_core(int64_t sides) {
    answer a;
    TIME("seconds", RUNS, a = core_capacitance(sides, 1e-6));
    report(a, sides == 4 ? 10.234092569368052 : NAN);
}

/* The potential in the middle of a disc whose equal arcs are held at 0 and 1 in turn. */
static answer potential_between_jumps(int64_t arcs, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    double sweep = 2 * PI / (double)arcs;
    for (int64_t i = 0; i < arcs; i++) TRY(igabem_sketch_add_arc(sketch, 0, 0, 1, (double)i * sweep, sweep));
    igabem_geometry *geometry = healed(sketch, 0);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    for (int64_t i = 0; i < arcs; i++) TRY(igabem_problem_set_dirichlet(problem, 1, &i, (double)(i % 2), NULL, NULL));
    return ask(geometry, problem, (const double[]){0, 0}, tolerance);
}

static void jumps(int64_t arcs) {
    answer a;
    TIME("seconds", RUNS, a = potential_between_jumps(arcs, 1e-4));
    report(a, (double)(arcs / 2) / (double)arcs); /* the mean of the boundary values */
}

/* The energy inside a drawing whose curves have u = x and are insulated, in turn. */
static answer mixed_energy(const char *path, double gap, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_read_dxf(sketch, path, NULL));
    igabem_geometry *geometry = healed(sketch, gap);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    int64_t curves;
    TRY(igabem_geometry_counts(geometry, &curves, NULL, NULL));
    for (int64_t i = 0, component; i < curves; i++) {
        TRY(igabem_geometry_curve(geometry, i, &component, NULL));
        if (component >= 0 && i % 2) TRY(igabem_problem_set_neumann(problem, 1, &i, 0, NULL, NULL));
        else if (component >= 0) TRY(igabem_problem_set_dirichlet(problem, 1, &i, 0, abscissa, NULL));
    }
    return ask(geometry, problem, NULL, tolerance);
}

/* The drawing that IGABEM_DRAWING names, healed with IGABEM_GAP if that is set. */
static void mixed_drawing(int64_t digits) {
    const char *gap = getenv("IGABEM_GAP");
    answer a;
    TIME("seconds", RUNS, a = mixed_energy(getenv("IGABEM_DRAWING"), gap ? atof(gap) : 0, tolerance_for(digits)));
    report(a, NAN);
}

/* One of the `thin_cases`. It prints its name first, and past the last one nothing. */
static void thin(int64_t index) {
    if (index >= COUNT(thin_cases)) return;
    const thin_case *c = thin_cases + index;
    outcome o;
    thin_context = context, is_checked = 0;
    printf("# %s | %g | %g\n", c->name, c->size, c->tolerance);
    TIME("seconds", RUNS, o = c->run(c->size, c->tolerance));
    printf("iterations %lld\n", (long long)o.iterations);
    report((answer){.unknowns = o.unknowns, .steps = o.steps}, NAN);
}

#endif
