/* Ordinary input that is hard on a solver: thin shapes, repeated points, extreme alpha, jumps and duplicates. */
#include <complex.h>

#include "shapes.h"

static igabem_geometry *exactly(igabem_sketch *sketch) { return finish_in(NULL, sketch); }

DATUM(normal_y, ny)

static void thin_ellipses_have_their_energies(void) {
    const double ratios[] = {5e-4, 1e-3, 1.7e-3, 3e-3, 4e-3, 1e-6};
    for (int i = 0; i < 2 * COUNT(ratios); i++) {
        igabem_sketch *sketch = new_sketch();
        TRY(igabem_sketch_add_ellipse(sketch, 0, 0, 1, 0, ratios[i / 2], 0, 2 * PI));
        igabem_problem *problem = laplace(finish(sketch), i % 2);
        TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, normal_y, NULL));
        CLOSE(energy_of(adapt_to(problem, 1e-6)), i % 2 == IGABEM_EXTERIOR ? PI : PI * ratios[i / 2], 1e-9);
    }
}

/* A polygon as a cubic spline with each corner so many times. */
static void add_repeated(igabem_sketch *sketch, int corners, const double *xy, int repeats) {
    double points[2 * 24], knots[28];
    int count = (corners + 1) * repeats;
    for (int i = 0; i < count; i++) memcpy(points + 2 * i, xy + 2 * (i / repeats % corners), 2 * sizeof *xy);
    for (int i = 0; i < count + 4; i++) knots[i] = fmin(fmax(i - 3, 0), count - 3) / (count - 3);
    TRY(igabem_sketch_add_nurbs(sketch, 3, count, points, NULL, count + 4, knots));
}

static void repeated_control_points_change_no_energy(void) {
    for (int choice = 0; choice < 4; choice++) {
        igabem_sketch *sketch = new_sketch();
        add_repeated(sketch, 4, (const double[]){0, 0, 10, 0, 10, 6, 0, 6}, 3 + choice % 2);
        add_repeated(sketch, 3, (const double[]){4, 2, 6, 2, 5, 4}, 4);
        igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
        CLOSE(energy_of(adapt_to(problem, choice < 2 ? 1e-4 : 1e-8)), 58, choice < 2 ? 1e-8 : 1e-13);
    }
}

/* A long bend has 2L - 1 - 2 log 2 / pi squares. With its corner as a third conductor, each arm has L - 1. */
static void a_long_bent_track_has_its_conductances(void) {
    const double l = 3e5;
    double c[9];
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_polyline(sketch, 6, (const double[]){0, 0, l, 0, l, 1, 1, 1, 1, l, 0, l}, NULL, 1));
    TRY(igabem_capacitance_matrix(exactly(sketch), IGABEM_INTERIOR, 6, (const int64_t[]){-1, 0, -1, -1, 1, -1}, NULL, 2,
                                  c));
    CLOSE(c[0], 1 / (2 * l - 1 - 2 * log(2) / PI), 1e-6);

    sketch = new_sketch();
    add_box(sketch, 0, 0, l, 1), add_box(sketch, 0, 10, 2 * l, 11);
    TRY(igabem_capacitance_matrix(exactly(sketch), IGABEM_INTERIOR, 8, (const int64_t[]){-1, 0, -1, 1, -1, 2, -1, 1},
                                  NULL, 3, c));
    const double expected[] = {1, -1, 0, -1, 1.5, -0.5, 0, -0.5, 0.5};
    for (int i = 0; i < 9; i++) NEAR(c[i] * l, expected[i], 1e-6);
}

/* A unit flux enters a square on the left, and leaves on the right by Robin's condition: u = 1 / alpha + 1 - x. */
static igabem_problem *cooled_square(double alpha) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 1, 1), add_box(sketch, 2, 0, 3, 1);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_neumann(problem, CURVE(3), 1, NULL, NULL));
    TRY(igabem_problem_set_robin(problem, CURVE(1), alpha, 0, NULL, NULL));
    /* The second square is fed twice as much through a floating conductor. */
    TRY(igabem_problem_set_floating(problem, CURVE(7), 2));
    TRY(igabem_problem_set_robin(problem, CURVE(5), alpha, 0, NULL, NULL));
    return problem;
}

static void a_small_alpha_loses_no_digit(void) {
    const double cases[][2] = {{0.5, 1e-10}, {1e-4, 1e-10}, {1e-7, 1e-6}, {1e-8, 1e-6}, {1e-10, 1e-3}};
    for (int i = 0; i < COUNT(cases); i++) {
        double alpha = cases[i][0], tolerance = cases[i][1];
        igabem_solution *solution = adapt_to(cooled_square(alpha), tolerance);
        NEAR(u_at(solution, 0.25, 0.5), 1 / alpha + 0.75, tolerance);
        NEAR(u_at(solution, 2, 0.5), 2 / alpha + 2, tolerance);
        NEAR(flux_of(solution, CURVE(1)), -1, 1e-12);
        CLOSE(energy_of(solution), 5, tolerance);
    }
    igabem_solution *best;
    FAILS(igabem_adapt(cooled_square(1e-13), NULL, NULL, &best), IGABEM_ERROR_TOLERANCE, "alpha is so small");
    CLOSE(u_at(best, 0.25, 0.5), 1e13 + 0.75, 1e-15);
}

/* u = 1 - b log r between the radii 1 and 2. */
static void a_large_alpha_loses_no_digit(void) {
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 1), add_circle(sketch, 0, 0, 2);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, CURVE(0), 1, NULL, NULL));
    for (double alpha = 1e2; alpha < 1e15; alpha *= 1e3) {
        double b = 1 / (log(2) + 0.5 / alpha), flux;
        TRY(igabem_problem_set_robin(problem, CURVE(1), alpha, 0, NULL, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-9);
        TRY(igabem_solution_boundary(solution, 1, 1, (const double[]){0.3}, NULL, &flux));
        NEAR(flux, -b / 2, 1e-7);
        NEAR(u_at(solution, 0, 1.5), 1 - b * log(1.5), 1e-9);
        NEAR(flux_of(solution, CURVE(1)), -2 * PI * b, 1e-9);
    }
}

static void no_condition_is_lost_with_a_duplicate(void) {
    for (int is_exact = 0; is_exact < 2; is_exact++) {
        igabem_sketch *sketch = new_sketch();
        add_circle(sketch, 0, 0, is_exact ? 1 : 1 + 1e-9), add_circle(sketch, 0, 0, 1), add_circle(sketch, 0, 0, 0.5);
        igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
        igabem_solution *solution;
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, NULL, NULL));
        TRY(igabem_problem_set_dirichlet(problem, CURVE(0), 1, NULL, NULL));
        if (is_exact) CLOSE(energy_of(adapt_to(problem, 1e-6)), 2 * PI / log(2), 1e-10);
        else FAILS(igabem_adapt(problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "duplicate of curve 0");
        TRY(igabem_problem_set_dirichlet(problem, CURVE(1), 0, NULL, NULL));
        FAILS(igabem_adapt(problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, "its condition differs");
        TRY(igabem_problem_set_dirichlet(problem, CURVE(1), 0, one, NULL));
        CLOSE(energy_of(adapt_to(problem, 1e-6)), 2 * PI / log(is_exact ? 2 : 2 + 2e-9), 1e-10);
    }
}

static void a_refusal_that_healing_caused_names_the_gap(void) {
    igabem_sketch *sketch = new_sketch();
    igabem_geometry *geometry;
    TRY(igabem_sketch_add_line(sketch, 0, 0, 2, 0));
    TRY(igabem_sketch_add_line(sketch, 0, 1e-5, 2, 1e-5));
    FAILS(igabem_geometry_new(NULL, sketch, 0, &geometry), IGABEM_ERROR_GEOMETRY, "gap of 2.00e-5: pass a smaller gap");
    TRY(igabem_geometry_new(NULL, sketch, 1e-6, &geometry));
    TRY(igabem_sketch_add_line(sketch, 1, -1, 1, 1));
    FAILS(igabem_geometry_new(NULL, sketch, 1e-6, &geometry), IGABEM_ERROR_GEOMETRY, "cross");
    CHECK(!strstr(igabem_last_error(), "healing"), "%s", igabem_last_error());
}

/* The halves of a slit at 0 and 1: u = 1/2 + (2 / pi) Re atan w, where z = (w + 1/w) / 2 and |w| < 1. */
static void values_may_jump_on_an_open_curve(void) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_line(sketch, -1, 0, 0, 0));
    TRY(igabem_sketch_add_line(sketch, 1, 0, 0, 0));
    igabem_problem *problem = laplace(finish(sketch), IGABEM_EXTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(1), 1, NULL, NULL));
    igabem_solution *solution = adapt_to(problem, 1e-8);
    for (double radius = 3; radius > 1e-7; radius /= 7) {
        double complex z = radius * cexp(I * (1 + 1 / radius)), w = z - csqrt(z - 1) * csqrt(z + 1);
        NEAR(u_at(solution, creal(z), cimag(z)), 0.5 + 2 / PI * creal(catan(w)), 1e-8);
    }
    CHECK(energy_of(solution) == INFINITY && flux_of(solution, CURVE(1)) == INFINITY, "the live half");
    NEAR(flux_of(solution, 0, NULL), 0, 1e-10);
}

/* Around the origin, the circle of radius 1 about i is at Im 1/z = -1/2, and that of radius 2 about 2i at -1/4. */
DATUM(crescent, -4 * cimag(1 / (x + I * y)) - 1)

static void values_may_jump_in_a_cusp(void) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_arc(sketch, 0, 1, 1, -PI / 2, PI));
    TRY(igabem_sketch_add_arc(sketch, 0, 2, 2, -PI / 2, PI));
    TRY(igabem_sketch_add_line(sketch, 0, 2, 0, 4));
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(0), 1, NULL, NULL));
    for (int is_insulated = 0; is_insulated < 2; is_insulated++) {
        if (is_insulated) TRY(igabem_problem_set_neumann(problem, CURVE(2), 0, NULL, NULL));
        else TRY(igabem_problem_set_dirichlet(problem, CURVE(2), 0, crescent, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-6);
        for (double s = 0.1; s < 300; s *= 3) {
            double complex z = 1 / (s - 0.3 * I);
            NEAR(u_at(solution, creal(z), cimag(z)), 0.2, 1e-6);
        }
        CHECK(energy_of(solution) == INFINITY && flux_of(solution, CURVE(1)) == -INFINITY, "the cusp");
    }
}

/* The angle about the origin, from the cut along y = slope x^2, less that about a point on the cut. */
static double spike_slope;
static double around_spike(double x, double y, double side) {
    double complex z = x + I * y, end = 0.5 + 0.25 * I * spike_slope;
    double angle = carg(z / (z - end));
    return angle + (x > 0 && x < 0.5 && angle * side > 0 ? -2 * PI * side : 0) * (angle * side > 1);
}
DATUM(outside_spike, around_spike(x, y, y > spike_slope * x * x ? 1 : -1))

static void values_may_jump_outside_a_cusp(void) {
    for (spike_slope = 0; spike_slope < 1.6; spike_slope += 0.25) {
        igabem_sketch *sketch = new_sketch();
        for (int side = -1; side < 2; side += 2)
            TRY(igabem_sketch_add_nurbs(sketch, 2, 3, (const double[]){0, 0, 0.5, 0, 1, spike_slope + 0.5 * side}, NULL,
                                        6, (const double[]){0, 0, 0, 1, 1, 1}));
        TRY(igabem_sketch_add_line(sketch, 1, spike_slope - 0.5, 1, spike_slope + 0.5));
        igabem_problem *problem = laplace(finish(sketch), IGABEM_EXTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, outside_spike, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-6);
        for (double r = 0.9; r > 1e-4; r /= 5) NEAR(u_at(solution, -r, r), around_spike(-r, r, 1), 1e-5);
    }
}

/* A disc with so many arcs at random values has their mean at its centre, and Poisson's integral elsewhere. */
static void many_jumps_give_poissons_integral(void) {
    enum { ARCS = 200 };
    igabem_sketch *sketch = new_sketch();
    for (int k = 0; k < ARCS; k++) TRY(igabem_sketch_add_arc(sketch, 0, 0, 1, 2 * PI * k / ARCS, 2 * PI / ARCS));
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    double complex z = 0.98 * cexp(0.3 * I);
    double expected = 0;
    for (int64_t k = 0; k < ARCS; k++) {
        double value = uniform_random();
        double complex from = cexp(2 * PI * I * (double)k / ARCS), to = from * cexp(2 * PI * I / ARCS);
        TRY(igabem_problem_set_dirichlet(problem, 1, &k, value, NULL, NULL));
        expected += value * (carg((to - z) / (from - z)) / PI - 1.0 / ARCS);
    }
    NEAR(u_at(adapt_to(problem, 1e-9), creal(z), cimag(z)), expected, 1e-9);
}

/* u = level + Re (a w^2 + b w^3 + c w), where z = (w + 1/w) / 2 and |w| < 1. On the slit w = x -+ i sqrt(1 - x^2), and
 * the factors keep the flux bounded at the tips. The normal points out of the domain: down, on the upper face. */
static double sheet_alpha, sheet_level;
static double complex of_w(double complex w) { return (w - w * w * w / 3) * (1 + I) + w * w - w * w * w * w / 2; }
static double sheet_datum(double x, double ny) {
    double complex w = x + I * copysign(sqrt((1 - x) * (1 + x)), ny), slope = -2 * w * w * (1 + I + 2 * w);
    return creal(slope * I * ny) + sheet_alpha * (creal(of_w(w)) + sheet_level);
}
DATUM(on_sheet, sheet_datum(x, ny))

static void robins_condition_holds_on_both_faces_of_an_open_curve(void) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_line(sketch, -1, 0, 0.2, 0));
    TRY(igabem_sketch_add_line(sketch, 1, 0, 0.2, 0));
    igabem_problem *problem = laplace(finish(sketch), IGABEM_EXTERIOR);
    for (sheet_alpha = 1e-4, sheet_level = 3; sheet_alpha < 1e5; sheet_alpha *= 100) {
        double u, flux;
        double complex z = 0.4 + 0.3 * I;
        TRY(igabem_problem_set_robin(problem, 0, NULL, sheet_alpha, 0, on_sheet, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-6);
        NEAR(u_at(solution, creal(z), cimag(z)), 3 + creal(of_w(z - csqrt(z - 1) * csqrt(z + 1))), 1e-6);
        CLOSE(energy_of(solution), PI * (2 + 2 + 2.0 / 3 + 1), 1e-6);
        TRY(igabem_solution_face(solution, 1, IGABEM_FACE_RIGHT, 1, (const double[]){0.5}, &u, &flux));
        NEAR(u, 3 + creal(of_w(0.6 - 0.8 * I)), 1e-6);
        NEAR(flux + sheet_alpha * (3 + creal(of_w(0.6 - 0.8 * I))), sheet_datum(0.6, -1), 1e-4);
    }
}

/* A sheet that is the only way out takes all that enters, at a level of about the inflow over alpha times its faces. */
static void a_sheet_cools_an_insulated_plate(void) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 2, 1);
    TRY(igabem_sketch_add_line(sketch, 1, 0.25, 1, 0.75));
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_neumann(problem, 2, (const int64_t[]){1, 3}, 1, NULL, NULL));
    TRY(igabem_problem_set_robin(problem, CURVE(4), 1e-7, 20e-7, NULL, NULL));
    igabem_solution *solution = adapt_to(problem, 1e-6);
    NEAR(flux_of(solution, CURVE(4)), -2, 1e-9);
    NEAR(u_at(solution, 1, 0.5), 2e7 + 20, 0.2);
}

int main(int argc, char **argv) {
    RUN(thin_ellipses_have_their_energies);
    RUN(repeated_control_points_change_no_energy);
    RUN(a_long_bent_track_has_its_conductances);
    RUN(a_small_alpha_loses_no_digit);
    RUN(a_large_alpha_loses_no_digit);
    RUN(no_condition_is_lost_with_a_duplicate);
    RUN(a_refusal_that_healing_caused_names_the_gap);
    RUN(values_may_jump_on_an_open_curve);
    RUN(values_may_jump_in_a_cusp);
    RUN(many_jumps_give_poissons_integral);
    RUN(robins_condition_holds_on_both_faces_of_an_open_curve);
    RUN(a_sheet_cools_an_insulated_plate);
    RUN(values_may_jump_outside_a_cusp);
    return failures != 0;
}
