/* The energy's derivatives by the shape, against central differences and invariances. */
#include "composites.h"

enum { MAX_POINTS = 200 };

/* The velocity a + Bx + c xy. It takes upright and level lines to lines, so that ends on them stay there. */
typedef double motion[2][4];

static double speed(const double *row, const double *xy) {
    return row[0] + row[1] * xy[0] + row[2] * xy[1] + row[3] * xy[0] * xy[1];
}

static int32_t velocity(void *user, const igabem_points *at, double *values) {
    for (int64_t i = 0; i < 2 * at->count; i++) values[i] = speed((const double *)user + i % 2 * 4, at->xy + i / 2 * 2);
    return 0;
}

static const double (*moving)[4];
static double step, points[2 * MAX_POINTS];
static int64_t point_count;

/* Moves the control points by a step, and lists them as they were. */
static igabem_sketch *moved(igabem_sketch *sketch) {
    igabem_geometry *geometry;
    igabem_sketch *new = new_sketch();
    int64_t curves, count, knot_count;
    int32_t degree;
    double xy[2 * MAX_POINTS], weights[MAX_POINTS], knots[MAX_POINTS];
    TRY(igabem_geometry_arrange(NULL, sketch, 0, &geometry));
    TRY(igabem_geometry_counts(geometry, &curves, NULL, NULL));
    point_count = 0;
    for (int64_t curve = 0; curve < curves; curve++, point_count += count) {
        double *own = points + 2 * point_count;
        TRY(igabem_geometry_control_points(geometry, curve, MAX_POINTS - point_count, own, weights, &count));
        TRY(igabem_geometry_knots(geometry, curve, &degree, MAX_POINTS, knots, &knot_count));
        for (int i = 0; i < 2 * count; i++) xy[i] = own[i] + step * speed(moving[i % 2], own + i / 2 * 2);
        TRY((knot_count == count + 1 ? igabem_sketch_add_periodic
                                     : igabem_sketch_add_nurbs)(new, degree, count, xy, weights, knot_count, knots));
    }
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return new;
}

static igabem_solution *solve_moved(const char *text, const double (*by)[4], double length, double tolerance) {
    reshape = moved, moving = by, step = length;
    composite c = compose("", "%s", text);
    igabem_solution *solution = adapt_to(c.problem, tolerance);
    discard(&c);
    return solution;
}

static double difference(const char *text, const double (*by)[4], double tolerance) {
    const double h = 2e-3, weights[] = {1, -8, 0, 8, -1};
    double sum = 0;
    for (int k = -2; k <= 2; k += 1 + (k == -1)) {
        igabem_solution *solution = solve_moved(text, by, k * h, tolerance);
        sum += weights[k + 2] * energy_of(solution) / (12 * h);
        igabem_solution_free(solution);
    }
    return sum;
}

static double by_gradient(const igabem_solution *solution, const double (*by)[4]) {
    double gradient[2 * MAX_POINTS], sum = 0;
    int64_t count;
    TRY(igabem_solution_energy_gradient(solution, MAX_POINTS, gradient, &count));
    CHECK(count == point_count, "the gradient has %d points", (int)count);
    for (int i = 0; i < 2 * count; i++) sum += gradient[i] * speed(by[i % 2], points + i / 2 * 2);
    return sum;
}

static double by_function(const igabem_solution *solution, igabem_function function, const void *user) {
    double derivative;
    TRY(igabem_solution_energy_derivative(solution, function, (void *)user, &derivative));
    return derivative;
}

static const motion BILINEAR = {{0.1, 0.3, -0.2, 0.5}, {-0.3, 0.4, -0.1, 0.3}},
                    AFFINE = {{0.1, 0.3, -0.2, 0}, {-0.3, 0.4, -0.5, 0}};

/* Cases with no scale of their own come first. */
enum { SCALE_FREE = 9 };
static const char *const CASES[] = {
    "circle 0 0 1; circle .4 .1 .3; laplace 0; dirichlet 0 on 0; dirichlet 1 on 1",
    "box -1 -1 1 1; box 0 -.2 .5 .4; laplace 0; dirichlet 0; dirichlet 1 on 4:7",
    "line -1 0 -.2 0; arc 1 0 .5 1 3; laplace 1; dirichlet 0 on 0; dirichlet 1 on 1",
    /* Where the condition changes at the corner of a hole, the exponent is 1/3. */
    "box -1 -1 1 1; box 0 -.2 .5 .4; line -.7 0 -.3 .2; laplace 0; neumann 0; dirichlet 0 on 0; dirichlet 1 on 4",
    "box -1 -1 1 1; circle .3 0 .3; line -.7 0 -.3 .2; laplace 0; dirichlet 0; dirichlet 2 on 5; floating 1 on 4",
    /* A strip on a board, a track on one, and lines that cross. */
    "box -1 0 1 1; box -1 0 1 .3; line -.2 .3 .3 .3; material 0 .1 4; material 0 .8 1; dirichlet 0; dirichlet 1 on 8",
    "box -1 0 1 1; line -1 .3 1 .3; box -.2 .3 .3 .4; material 0 .1 4; material 0 .8 1; dirichlet 0; dirichlet 1 on "
    "5:8",
    "box -1 -1 1 1; line -1 0 1 0; line 0 -1 0 1; material .5 .5 9; material -.5 .5 1; material -.5 -.5 9; material .5 "
    "-.5 1; dirichlet 0 on 0; dirichlet 1 on 2",
    "box -1 -1 1 1; circle .8 .1 .5; circle -.2 0 .2; material -.5 0 1; material .6 .1 5; material 1.2 .1 2; dirichlet "
    "0 on 3; floating 1 on 5",
    "box -1 -1 1 1; circle .2 .1 .5; material -.8 0 2 .5 1; material .2 .1 3 -1 4; dirichlet 0 on 3; dirichlet 1 on 1",
    "box -1 -1 1 1; circle .2 .1 .5; laplace 0; neumann 0; neumann 2 on 4; dirichlet 5 on 1",
    "box -1 -1 1 1; circle .2 .1 .4; line -.7 0 -.4 .3; laplace 0; neumann 1; robin 3 1 on 4; dirichlet 1 on 1; "
    "dirichlet 2 on 3",
    "box -1 -1 1 1; circle .2 .1 .4; line -.7 0 -.4 .3; laplace 0; neumann 1; robin 3 1 on 0; floating 1 on 4; robin 2 "
    "5 on 5",
    "box -1 -1 1 1; box 0 -.2 .5 .4; material -.5 0 1; material .2 0 2 .4 1; source .2 0 3; polarisation -.5 0 .3 1; "
    "dirichlet 0",
    "box -1 -1 1 1; line 0 -1 0 1; line .3 0 .6 .2; material -.5 0 1; material .8 0 4; source -.5 0 2; contact .3 on "
    "4; robin 2 1 on 1;"
    "neumann 1 on 5; dirichlet 3 on 3",
    "circle 0 0 .5; circle 1 .3 .3; material 9 9 1; material 0 0 5; material 1 .3 1; polarisation 0 0 1 2",
};

static void derivatives_agree_with_central_differences(void) {
    for (int i = 0; i < COUNT(CASES); i++) {
        const double expected[] = {difference(CASES[i], BILINEAR, 1e-10), difference(CASES[i], AFFINE, 1e-10)};
        igabem_solution *solution = solve_moved(CASES[i], AFFINE, 0, 1e-8);
        const double found[] = {by_gradient(solution, BILINEAR), by_function(solution, velocity, AFFINE)};
        for (int k = 0; k < 2; k++)
            CHECK(fabs(found[k] - expected[k]) < 1e-7 * fabs(expected[k]), "case %d has %.12g, not %.12g", i, found[k],
                  expected[k]);
        igabem_solution_free(solution);
    }
}

static void rigid_motions_and_scaling_change_nothing(void) {
    const motion similar = {{0.7, 0.4, -1, 0}, {-0.3, 1, 0.4, 0}};
    for (int i = 0; i < SCALE_FREE; i++) {
        igabem_solution *solution = solve_moved(CASES[i], similar, 0, 1e-6);
        NEAR(by_gradient(solution, similar), 0, 1e-8 * energy_of(solution));
        NEAR(by_function(solution, velocity, similar), 0, 1e-8 * energy_of(solution));
        igabem_solution_free(solution);
    }
}

/* Along the normal of curves from the first number on, times a wave of the second. */
static int32_t outward(void *user, const igabem_points *at, double *values) {
    const double *own = user;
    for (int64_t i = 0; i < 2 * at->count; i++)
        values[i] =
            (at->curve[i / 2] >= own[0]) * at->normal[i] * pow(cos(own[1] * atan2(at->xy[i | 1], at->xy[i & ~1])), 2);
    return 0;
}

static void a_velocity_may_jump_at_corners_and_vary_fast(void) {
    double energies[2], h = 1e-5;
    reshape = NULL;
    for (int k = 0; k < 3; k++) {
        const double half = 0.4 + (k == 2 ? 0 : k ? -h : h);
        composite c = compose("", "circle 0 0 1; box %.17g %.17g %.17g %.17g; laplace 0; dirichlet 1; dirichlet 0 on 0",
                              -half, -half, half, half);
        igabem_solution *solution = adapt_to(c.problem, 1e-9);
        if (k < 2) energies[k] = energy_of(solution);
        else CLOSE(by_function(solution, outward, (const double[]){1, 0}), (energies[1] - energies[0]) / (2 * h), 1e-7);
        igabem_solution_free(solution);
        discard(&c);
    }
    composite c = compose("", "circle 0 0 2; circle 0 0 1; laplace 0; dirichlet 1; dirichlet 0 on 0");
    igabem_solution *solution = adapt_to(c.problem, 1e-9);
    CLOSE(by_function(solution, outward, (const double[]){1, 100}), -PI / pow(log(2), 2), 1e-9);
    igabem_solution_free(solution);
    discard(&c);
}

/* A wavy periodic spline in a shield, whose control points each have one entry. */
static igabem_sketch *with_spline(igabem_sketch *sketch) {
    double xy[14], weights[7], knots[8] = {0, 1, 2, 2.5, 4, 5, 6, 7};
    for (int i = 0; i < 7; i++) {
        const double radius = 0.5 + 0.1 * (i % 3);
        xy[2 * i] = radius * cos(2 * PI * i / 7) + (i == 1) * step, xy[2 * i + 1] = radius * sin(2 * PI * i / 7);
        weights[i] = 1 + 0.2 * (i % 2);
    }
    TRY(igabem_sketch_add_periodic(sketch, 3, 7, xy, weights, 8, knots));
    return sketch;
}

static void one_control_point_of_a_spline_has_its_own_entry(void) {
    double energies[2], gradient[2 * 16];
    reshape = with_spline;
    for (int k = 0; k < 3; k++) {
        step = k == 2 ? 0 : k ? 3e-5 : -3e-5;
        composite c = compose("", "circle 0 0 1; laplace 0; dirichlet 1; dirichlet 0 on 0");
        igabem_solution *solution = adapt_to(c.problem, 1e-8);
        if (k < 2) energies[k] = energy_of(solution);
        else TRY(igabem_solution_energy_gradient(solution, 16, gradient, NULL));
        FAILS(igabem_solution_energy_gradient(solution, 15, gradient, NULL), IGABEM_ERROR_ARGUMENT, "16 items");
        igabem_solution_free(solution);
        discard(&c);
    }
    CLOSE(gradient[2 * 10], (energies[1] - energies[0]) / 6e-5, 1e-7);
}

static void what_has_no_derivative_is_refused(void) {
    double derivative;
    const char *infinite[] = {"box 0 0 1 1; laplace 0; dirichlet 0; dirichlet 1 on 0",
                              "circle 0 0 1; material 9 9 1; field 1 0"};
    reshape = NULL;
    for (int i = 0; i < COUNT(infinite); i++) {
        composite c = compose("", "%s", infinite[i]);
        igabem_solution *solution = adapt_to(c.problem, 1e-3);
        FAILS(igabem_solution_energy_derivative(solution, velocity, (void *)AFFINE, &derivative), IGABEM_ERROR_PROBLEM,
              "infinite");
        igabem_solution_free(solution);
        discard(&c);
    }
    igabem_solution *solution = solve_moved(CASES[0], AFFINE, 0, 1e-3);
    FAILS(igabem_solution_energy_derivative(solution, one, NULL, &derivative), IGABEM_ERROR_CALLBACK, "not finite");
    FAILS(igabem_solution_energy_derivative(solution, NULL, NULL, &derivative), IGABEM_ERROR_ARGUMENT, "velocity");
    igabem_solution_free(solution);
}

int main(int argc, char **argv) {
    RUN(derivatives_agree_with_central_differences);
    RUN(rigid_motions_and_scaling_change_nothing);
    RUN(a_velocity_may_jump_at_corners_and_vary_fast);
    RUN(one_control_point_of_a_spline_has_its_own_entry);
    RUN(what_has_no_derivative_is_refused);
    return failures != 0;
}
