/* Each kind of domain and condition, against harmonic functions. */
#include "check.h"

/* log|x - a| - log|x - b| for two points that the test keeps outside its domain. */
static double poles[4];

static double dipole(double x, double y) {
    return log(hypot(x - poles[0], y - poles[1]) / hypot(x - poles[2], y - poles[3]));
}

static double dipole_slope(double x, double y, double nx, double ny) {
    double ax = x - poles[0], ay = y - poles[1], bx = x - poles[2], by = y - poles[3];
    return (ax * nx + ay * ny) / (ax * ax + ay * ay) - (bx * nx + by * ny) / (bx * bx + by * by);
}

static void set_poles(double ax, double ay, double bx, double by) {
    poles[0] = ax, poles[1] = ay, poles[2] = bx, poles[3] = by;
}

DATUM(dipole_value, dipole(x, y))
DATUM(dipole_flux, dipole_slope(x, y, nx, ny))
DATUM(dipole_robin, dipole_slope(x, y, nx, ny) + 3 * dipole(x, y))
DATUM(normal_x, nx)

static igabem_solution *finish_problem(igabem_geometry *geometry, igabem_problem *problem, double tolerance) {
    igabem_solution *solution = adapt_to(problem, tolerance);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    return solution;
}

static void the_potential_is_right_at_any_distance(void) {
    /* An L with a spike of 1 degree at (3, 0). Each place has a direction into the domain. */
    const double rise = tan(PI / 180), outline[] = {0, 0, 3, 0, 2, rise, 2, 1, 1, 1, 1, 2, 0, 2};
    const double places[][4] = {{0, 0.7, 1, 0}, {0, 0, 0.6, 0.8}, {1, 1, -0.6, -0.8}, {3, 0, -1, rise / 2}};
    set_poles(1.5, 1.6, -1, -0.5);
    for (int mixed = 0; mixed < 2; mixed++) {
        igabem_sketch *sketch = new_sketch();
        TRY(igabem_sketch_add_polyline(sketch, 7, outline, NULL, 1));
        igabem_geometry *geometry = finish(sketch);
        igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, dipole_value, NULL));
        if (mixed) TRY(igabem_problem_set_neumann(problem, 2, (const int64_t[]){1, 3}, 0, dipole_flux, NULL));
        if (mixed) TRY(igabem_problem_set_robin(problem, CURVE(6), 3, 0, dipole_robin, NULL));
        igabem_solution *solution = finish_problem(geometry, problem, 1e-10);

        enum { POINTS = 4 * 15 * 2 };
        double xy[POINTS][2], distance[POINTS], u[POINTS], gradient[POINTS][2];
        for (int i = 0; i < POINTS; i++) {
            const double *place = places[i / 30];
            distance[i] = (i % 2 ? -1 : 1) * (i % 30 < 28 ? pow(10, -1 - i % 30 / 2) : 0);
            xy[i][0] = place[0] + distance[i] * place[2], xy[i][1] = place[1] + distance[i] * place[3];
        }
        TRY(igabem_solution_potential(solution, POINTS, xy[0], u, gradient[0]));
        for (int i = 0; i < POINTS; i++) {
            double x = xy[i][0], y = xy[i][1], clearance = distance[i] * (i < 90 ? 0.6 : rise / 2);
            if (distance[i] < 0) CHECK(isnan(u[i]) && isnan(gradient[i][0]), "point %d is outside", i);
            else NEAR(u[i], dipole(x, y), 1e-10);
            if (distance[i] == 0 && i >= 30) CHECK(isnan(gradient[i][0]), "point %d is a corner", i);
            if (distance[i] == 0 && i < 30) NEAR(gradient[i][0], dipole_slope(x, y, 1, 0), 1e-7);
            if (clearance > 1e-14) NEAR(gradient[i][1], dipole_slope(x, y, 0, 1), 1e-10 / clearance);
        }
        igabem_solution_free(solution);
    }
}

/* A ring with an island in its hole, and a square beside it. */
static igabem_geometry *nested(void) {
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 3), add_circle(sketch, 0.2, 0, 2), add_circle(sketch, 0, 0.5, 0.7);
    add_box(sketch, 4, 0, 5, 1);
    return finish(sketch);
}

static void every_mix_of_conditions_holds_on_every_piece(void) {
    const double inside[][2] = {{2.6, 0}, {0, 0.4}, {4.5, 0.5}}, outside[][2] = {{1, -1}, {3.5, 0}, {-40, 9}};
    for (int choice = 0; choice < 8; choice++) {
        int32_t side = choice % 2;
        igabem_geometry *geometry = nested();
        igabem_problem *problem = laplace(geometry, side);
        if (side == IGABEM_INTERIOR) set_poles(1, -1, 3.5, 2);
        else set_poles(2.6, 0.3, 4.5, 0.6);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, dipole_value, NULL));
        if (choice & 2) TRY(igabem_problem_set_neumann(problem, 3, (const int64_t[]){1, 3, 4}, 0, dipole_flux, NULL));
        if (choice & 4) TRY(igabem_problem_set_robin(problem, 3, (const int64_t[]){0, 2, 5}, 3, 0, dipole_robin, NULL));
        igabem_solution *solution = finish_problem(geometry, problem, 1e-8);
        for (int i = 0; i < 3; i++) {
            const double *in = side ? outside[i] : inside[i], *out = side ? inside[i] : outside[i];
            NEAR(u_at(solution, in[0], in[1]), dipole(in[0], in[1]), 1e-8);
            CHECK(isnan(u_at(solution, out[0], out[1])), "choice %d, point %d", choice, i);
        }
        if (side == IGABEM_EXTERIOR) NEAR(u_at(solution, -INFINITY, 0), 0, 1e-8);
        NEAR(flux_of(solution, CURVE(0)), side ? -2 * PI : 2 * PI, 1e-8);
        NEAR(flux_of(solution, 0, NULL), 0, 1e-8);
        double u, flux;
        TRY(igabem_solution_boundary(solution, 3, 1, (const double[]){0.25}, &u, &flux));
        NEAR(u, dipole(4.25, 0), 1e-8);
        NEAR(flux, dipole_slope(4.25, 0, 0, side ? 1 : -1), 1e-6);
        igabem_solution_free(solution);
    }
}

static void pure_neumann_pieces_have_mean_zero_or_vanish_at_infinity(void) {
    igabem_geometry *geometry = nested();
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, normal_x, NULL));
    igabem_solution *solution = finish_problem(geometry, problem, 1e-9);
    NEAR(u_at(solution, 2.6, 0), 2.6 - 0.2 * 2 / 5, 1e-8);
    NEAR(u_at(solution, 0.1, 0.4), 0.1, 1e-8);
    NEAR(u_at(solution, 5, 0.3), 0.5, 1e-8);
    CLOSE(energy_of(solution), PI * (9 - 4 + 0.49) + 1, 1e-10);
    igabem_solution_free(solution);

    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 1);
    problem = laplace(geometry = finish(sketch), IGABEM_EXTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, normal_x, NULL));
    solution = finish_problem(geometry, problem, 1e-9);
    NEAR(u_at(solution, 2, 0), -0.5, 1e-9);
    NEAR(u_at(solution, INFINITY, INFINITY), 0, 1e-15);
    igabem_solution_free(solution);
}

static void floating_conductors_carry_their_flux(void) {
    /* A thin shell between two cylinders, with a charge of its own. */
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 4), add_circle(sketch, 0, 0, 3), add_circle(sketch, 0, 0, 2), add_circle(sketch, 0, 0, 1);
    igabem_geometry *geometry = finish(sketch);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_floating(problem, 2, (const int64_t[]){1, 2}, 5));
    igabem_solution *solution = finish_problem(geometry, problem, 1e-9);
    NEAR(u_at(solution, 0, 3), 5 / (2 * PI / log(4.0 / 3) + 2 * PI / log(2)), 1e-9);
    NEAR(flux_of(solution, 2, (const int64_t[]){1, 2}), 5, 1e-12);
    igabem_solution_free(solution);

    /* A bar fed through one end, with a thin floating strip across it that changes nothing. */
    sketch = new_sketch();
    add_box(sketch, 0, 0, 3, 1);
    TRY(igabem_sketch_add_line(sketch, 1, 0.2, 1, 0.7));
    problem = laplace(geometry = finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(3), 10, NULL, NULL));
    TRY(igabem_problem_set_floating(problem, CURVE(1), 2));
    TRY(igabem_problem_set_floating(problem, CURVE(4), 0));
    solution = finish_problem(geometry, problem, 1e-9);
    NEAR(u_at(solution, 3, 0.5), 16, 1e-8);
    NEAR(u_at(solution, 1, 0.5), 12, 1e-8);
    NEAR(flux_of(solution, CURVE(3)), -2, 1e-10);
    CLOSE(energy_of(solution), 12, 1e-10);
    igabem_solution_free(solution);
}

DATUM(along_upward_normal, -ny)

static void each_face_of_an_open_curve_has_its_own_values(void) {
    /* Two halves in opposite directions. u = Im(sqrt(z^2 - 1) - z) around a crack, and Re(z - sqrt(z^2 - 1)) around a
     * strip. */
    for (int is_crack = 0; is_crack < 2; is_crack++) {
        igabem_sketch *sketch = new_sketch();
        TRY(igabem_sketch_add_line(sketch, -1, 0, 0, 0));
        TRY(igabem_sketch_add_line(sketch, 1, 0, 0, 0));
        igabem_geometry *geometry = finish(sketch);
        igabem_problem *problem = laplace(geometry, IGABEM_EXTERIOR);
        if (is_crack) TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, along_upward_normal, NULL));
        else TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
        igabem_solution *solution = finish_problem(geometry, problem, 1e-8);
        for (int choice = 0; choice < 4; choice++) {
            int curve = choice / 2, face = choice % 2;
            double t = curve ? 0.4 : 0.6 - 0.2, x = curve ? 0.6 : -0.6, up = curve == face ? -1 : 1, u, flux;
            TRY(igabem_solution_face(solution, curve, face, 1, &t, &u, &flux));
            NEAR(u, is_crack ? up * 0.8 : x, 1e-7);
            NEAR(flux, is_crack ? up : x / 0.8, 1e-6);
        }
        CLOSE(energy_of(solution), PI, 1e-10);
        igabem_solution_free(solution);
    }
}

DATUM(lid, y > 1 - 1e-12)

static void a_box_with_a_live_lid_has_infinite_energy_and_a_finite_potential(void) {
    for (int by_callback = 0; by_callback < 2; by_callback++) {
        igabem_sketch *sketch = new_sketch();
        add_box(sketch, 0, 0, 1, 1);
        igabem_geometry *geometry = finish(sketch);
        igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, by_callback ? lid : NULL, NULL));
        if (!by_callback) TRY(igabem_problem_set_dirichlet(problem, CURVE(2), 1, NULL, NULL));
        igabem_solution *solution = finish_problem(geometry, problem, 1e-10);
        double floor_flux = 0;
        for (int k = 1; k < 20; k += 2) floor_flux -= 8 / (k * PI * sinh(k * PI));
        NEAR(u_at(solution, 0.5, 0.5), 0.25, 1e-10);
        NEAR(u_at(solution, 0x1p-40, 1 - 0x1p-40), 0.5, 1e-10);
        NEAR(flux_of(solution, CURVE(0)), floor_flux, 1e-9);
        NEAR(flux_of(solution, 3, (const int64_t[]){1, 2, 3}), -floor_flux, 1e-9);
        CHECK(energy_of(solution) == INFINITY && flux_of(solution, CURVE(2)) == INFINITY, "the lid");
        CHECK(flux_of(solution, CURVE(1)) == -INFINITY, "a wall");
        igabem_solution_free(solution);
    }
}

static void constant_boundary_values_succeed_at_once(void) {
    igabem_geometry *geometry = nested();
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 6, one, NULL));
    TRY(igabem_problem_set_robin(problem, CURVE(4), 2, 14, NULL, NULL));
    igabem_solution *solution = finish_problem(geometry, problem, 1e-12);
    int64_t steps;
    TRY(igabem_solution_counts(solution, NULL, NULL, &steps));
    NEAR(steps, 1, 0);
    NEAR(u_at(solution, 4.5, 0.5), 7, 1e-14);
    igabem_solution_free(solution);
}

static void a_capacitance_matrix_matches_separate_solves(void) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 4, 2), add_circle(sketch, 1, 1, 0.4);
    TRY(igabem_sketch_add_line(sketch, 2.5, 0.5, 3, 1.5));
    igabem_geometry *geometry = finish(sketch);
    const int64_t conductor[] = {0, -1, -1, -1, 1, 2}, curve_of[] = {0, 4, 5};
    igabem_options *options = with_tolerance(1e-10);
    double matrix[3][3];
    TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, 6, conductor, options, 3, matrix[0]));
    for (int live = 0; live < 3; live++) {
        igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
        TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
        for (int i = 0; i < 3; i++)
            TRY(igabem_problem_set_dirichlet(problem, CURVE(curve_of[i]), i == live, NULL, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-6);
        for (int i = 0; i < 3; i++) NEAR(matrix[live][i], flux_of(solution, CURVE(curve_of[i])), 1e-9);
        NEAR(matrix[live][live], energy_of(solution), 1e-9);
        NEAR(matrix[live][0] + matrix[live][1] + matrix[live][2], 0, 1e-10);
        igabem_solution_free(solution);
        igabem_problem_free(problem);
    }
    igabem_options_free(options);
    igabem_geometry_free(geometry);
}

DATUM(bump, exp(-pow((x - 0.3137) / 1e-3, 2)) * (y == 0))

static void a_narrow_bump_in_the_data_is_found(void) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 1, 1);
    igabem_geometry *geometry = finish(sketch);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, bump, NULL));
    igabem_solution *solution = finish_problem(geometry, problem, 1e-8);
    double series = 0;
    for (int k = 1; k < 40; k++)
        series += 2e-3 * sqrt(PI) * exp(-pow(k * PI * 5e-4, 2)) * sin(k * PI * 0.3137) * sin(k * PI / 2) *
                  sinh(k * PI / 2) / sinh(k * PI);
    NEAR(u_at(solution, 0.5, 0.5), series, 1e-8);
    igabem_solution_free(solution);
}

int main(int argc, char **argv) {
    RUN(the_potential_is_right_at_any_distance);
    RUN(every_mix_of_conditions_holds_on_every_piece);
    RUN(pure_neumann_pieces_have_mean_zero_or_vanish_at_infinity);
    RUN(floating_conductors_carry_their_flux);
    RUN(each_face_of_an_open_curve_has_its_own_values);
    RUN(a_box_with_a_live_lid_has_infinite_energy_and_a_finite_potential);
    RUN(constant_boundary_values_succeed_at_once);
    RUN(a_capacitance_matrix_matches_separate_solves);
    RUN(a_narrow_bump_in_the_data_is_found);
    return failures != 0;
}
