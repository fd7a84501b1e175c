/* Thin parts, narrow gaps and cusps, for the tests and the benchmarks. Each case takes one size and a tolerance. */
#ifndef THIN_H
#define THIN_H

#include <complex.h>

#include "shapes.h"

typedef struct {
    double error; /* over what the tolerance is relative to */
    int64_t unknowns, steps, iterations;
} outcome;

static const igabem_context *thin_context;

static inline int32_t note_work(void *user, const igabem_progress *progress) {
    outcome *o = user;
    if (progress->step < 0) return 0;
    o->steps++;
    if (progress->unknowns > o->unknowns) o->unknowns = progress->unknowns;
    if (progress->iterations > o->iterations) o->iterations = progress->iterations;
    return 0;
}

static inline igabem_options *watched(double tolerance, outcome *o) {
    igabem_options *options = with_tolerance(tolerance);
    TRY(igabem_options_set_monitor(options, note_work, o));
    return options;
}

/* With no wish, so that the tolerance bounds the whole field. Frees the problem. */
static inline igabem_solution *solved(igabem_problem *problem, double tolerance, outcome *o) {
    igabem_options *options = watched(tolerance, o);
    igabem_solution *solution;
    TRY(igabem_adapt(problem, NULL, options, &solution));
    igabem_options_free(options), igabem_problem_free(problem);
    return solution;
}

static inline outcome with_energy(igabem_problem *problem, double tolerance, double energy) {
    outcome o = {0};
    igabem_solution *solution = solved(problem, tolerance, &o);
    o.error = fabs(energy_of(solution) / energy - 1);
    igabem_solution_free(solution);
    return o;
}

/* A problem that is insulated all round. Frees the sketch. */
static inline igabem_problem *insulated(igabem_sketch *sketch, int32_t side) {
    igabem_geometry *geometry = finish_in(thin_context, sketch);
    igabem_problem *problem = laplace(geometry, side);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
    igabem_geometry_free(geometry);
    return problem;
}

static inline igabem_problem *between_electrodes(igabem_sketch *sketch, int32_t side, int64_t low, int64_t high) {
    igabem_problem *problem = insulated(sketch, side);
    TRY(igabem_problem_set_dirichlet(problem, 1, &low, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, 1, &high, 1, NULL, NULL));
    return problem;
}

DATUM(minus_ny, -ny)

/* The flow along y past a body or, with the same energy, the body as a conductor in a field along x. */
static inline igabem_problem *in_a_stream(igabem_sketch *sketch, int is_conductor) {
    igabem_problem *problem = insulated(sketch, IGABEM_EXTERIOR);
    if (is_conductor) TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
    else TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, minus_ny, NULL));
    return problem;
}

/* A quarter turn exchanges electrodes and insulated sides, so the conductance is its own inverse. */
static inline outcome between_four_discs(double unused, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    for (int i = 0; i < 4; i++)
        TRY(igabem_sketch_add_arc(sketch, i == 0 || i == 3 ? 1 : -1, i < 2 ? 1 : -1, 1, PI + i * PI / 2, PI / 2));
    return (void)unused, with_energy(between_electrodes(sketch, IGABEM_INTERIOR, 0, 2), tolerance, 1);
}

/* Outside y = x^2 and y = -x^2 up to x = 1. The energy is from hp finite elements. */
static inline outcome around_a_horn(double is_conductor, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    for (int k = -1; k < 2; k += 2)
        TRY(igabem_sketch_add_nurbs(sketch, 2, 3, (double[]){0, 0, 0.5, 0, 1, k}, NULL, 6,
                                    (double[]){0, 0, 0, 1, 1, 1}));
    TRY(igabem_sketch_add_line(sketch, 1, -1, 1, 1));
    return with_energy(in_a_stream(sketch, is_conductor != 0), tolerance, 0.93085356879);
}

/* Multiplies a homogeneous polynomial of this degree by a linear one. */
static inline void times_linear(double complex *terms, int degree, const double complex *linear) {
    for (int k = degree + 1; k >= 0; k--)
        terms[k] = (k <= degree ? terms[k] * linear[0] : 0) + (k ? terms[k - 1] * linear[1] : 0);
}

/* Joukowski's w + 1/w for w = (a + 1.2ib) / (a - ib), which runs round the circle of radius 1.1 about -0.1. */
static inline igabem_sketch *aerofoil(void) {
    const double a[] = {1, 1, 0, -1, -1}, b[] = {0, 1, 1, 1, 0}, binomials[] = {1, 4, 6, 4, 1};
    igabem_sketch *sketch = new_sketch();
    for (int quarter = 0; quarter < 4; quarter++) {
        double complex f[4][2], products[3][5] = {{1}, {1}, {1}};
        double xy[10], weights[5];
        for (int k = 0; k < 2; k++) {
            f[0][k] = a[quarter + k] + 1.2 * I * b[quarter + k], f[1][k] = a[quarter + k] - I * b[quarter + k];
            f[2][k] = conj(f[0][k]), f[3][k] = conj(f[1][k]);
        }
        const int factors[3][4] = {{0, 0, 2, 3}, {1, 1, 2, 3}, {0, 1, 2, 3}};
        for (int i = 0; i < 12; i++) times_linear(products[i / 4], i % 4, f[factors[i / 4][i % 4]]);
        for (int k = 0; k < 5; k++) {
            double complex z = (products[0][k] + products[1][k]) / creal(products[2][k]);
            xy[2 * k] = creal(z), xy[2 * k + 1] = cimag(z), weights[k] = creal(products[2][k]) / binomials[k];
        }
        TRY(igabem_sketch_add_nurbs(sketch, 4, 5, xy, weights, 10, (double[]){0, 0, 0, 0, 0, 1, 1, 1, 1, 1}));
    }
    return sketch;
}

static inline outcome capacity_of_an_aerofoil(double unused, double tolerance) {
    outcome o = {0};
    igabem_geometry *geometry = finish_in(thin_context, aerofoil());
    igabem_options *options = watched(tolerance, &o);
    TRY(igabem_logarithmic_capacity(geometry, options, &o.error));
    o.error = fabs(o.error / 1.1 - 1);
    igabem_options_free(options), igabem_geometry_free(geometry);
    return (void)unused, o;
}

/* The energy follows from the first coefficients of the conformal map, and the area from all of them. */
static inline outcome around_an_aerofoil(double is_conductor, double tolerance) {
    double area = PI * (1.21 - 1 / (1.21 * pow(1 - 1.0 / 121, 2)));
    return with_energy(in_a_stream(aerofoil(), is_conductor != 0), tolerance, 2 * PI * 2.21 - area);
}

/* Draws a track as its first end, one side, its other end and the other side. Returns the curves of a side. */
typedef int64_t (*track)(igabem_sketch *, double size);

/* The benchmarks time a track from end to end alone, and learn nothing of its error. */
static int is_checked = 1;

/* The conductance from end to end is the inverse of that from side to side (Keller). */
static inline outcome along_and_across(track draw, double size, double tolerance) {
    outcome o = {0};
    igabem_sketch *sketch = new_sketch();
    int64_t side = draw(sketch, size), count = 2 * side + 2, *conductor = malloc(count * sizeof *conductor);
    igabem_geometry *geometry = finish_in(thin_context, sketch);
    igabem_options *options = watched(tolerance, &o);
    double c[2][4] = {{0}, {NAN}};
    for (int across = 0; across <= is_checked; across++) {
        for (int64_t i = 0; i < count; i++) conductor[i] = (i % (side + 1) != 0) == across ? i > side : -1;
        TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, count, conductor, options, 2, c[across]));
    }
    o.error = fabs(c[0][0] * c[1][0] - 1) / 2;
    free(conductor), igabem_options_free(options), igabem_geometry_free(geometry);
    return o;
}

/* Legs of width 1 at a pitch of 2. */
static inline int64_t draw_legs(igabem_sketch *sketch, int legs, double length) {
    double(*corners)[2] = malloc(4 * legs * sizeof *corners);
    for (int i = 0; i < 2 * legs; i++) {
        int leg = i / 2, is_up = leg % 2 == 0, is_top = (i % 2) == is_up, is_end = i == 0 || i == 2 * legs - 1;
        for (int is_right = 0; is_right < 2; is_right++) {
            double *corner = corners[is_right ? (4 * legs - i) % (4 * legs) : i + 1];
            corner[0] = 2 * leg + (is_right == is_up);
            corner[1] = is_top ? length - (!is_end && is_right) : !is_end && !is_right;
        }
    }
    TRY(igabem_sketch_add_polyline(sketch, 4 * legs, corners[0], NULL, 1));
    free(corners);
    return 2 * legs - 1;
}

static inline int64_t draw_meander(igabem_sketch *sketch, double legs) {
    return draw_legs(sketch, (int)legs, 2 * legs);
}

static inline int64_t draw_short_legs(igabem_sketch *sketch, double legs) { return draw_legs(sketch, (int)legs, 100); }

static inline int64_t draw_bend(igabem_sketch *sketch, double aspect) {
    double w = 2 / aspect;
    TRY(igabem_sketch_add_polyline(sketch, 6, (double[]){1, w, 1, 0, 0, 0, 0, 1, w, 1, w, w}, NULL, 1));
    return 2;
}

/* Half circles about (0, 0) and (1, 0) in turn, of width 1 at a pitch of 2. */
static inline int64_t draw_spiral(igabem_sketch *sketch, double turns) {
    int halves = 2 * (int)turns;
    for (int is_outer = 0; is_outer < 2; is_outer++) {
        double x = is_outer ? halves + 2 : 2;
        TRY(igabem_sketch_add_line(sketch, x, 0, x + 1, 0));
        for (int k = 0; k < halves; k++) TRY(igabem_sketch_add_arc(sketch, k % 2, 0, 2 + k + is_outer, k % 2 * PI, PI));
    }
    return halves;
}

static inline outcome meander(double legs, double tolerance) { return along_and_across(draw_meander, legs, tolerance); }
static inline outcome short_legs(double legs, double tolerance) {
    return along_and_across(draw_short_legs, legs, tolerance);
}
static inline outcome bent_track(double aspect, double tolerance) {
    return along_and_across(draw_bend, aspect, tolerance);
}
static inline outcome spiral(double turns, double tolerance) { return along_and_across(draw_spiral, turns, tolerance); }

static double notch_sweep;
DATUM(half_wave, cos(PI *(y < 0 ? atan2(y, x) + 2 * PI : atan2(y, x)) / notch_sweep))

/* A unit disc with an insulated V to its centre: u = r^k cos(k theta). */
static inline outcome notch(double angle, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    notch_sweep = 2 * PI - angle;
    TRY(igabem_sketch_add_arc(sketch, 0, 0, 1, 0, notch_sweep));
    TRY(igabem_sketch_add_polyline(sketch, 3, (double[]){cos(notch_sweep), sin(notch_sweep), 0, 0, 1, 0}, NULL, 0));
    igabem_problem *problem = insulated(sketch, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, CURVE(0), 0, half_wave, NULL));
    return with_energy(problem, tolerance, PI / 2);
}

/* Unit circles about plus and minus `centre`. Returns the inverse cosh of that, for the gap as it is rounded. */
static inline double draw_pair(igabem_sketch *sketch, double gap) {
    double centre = 1 + gap / 2;
    add_circle(sketch, -centre, 0, 1), add_circle(sketch, centre, 0, 1);
    return 2 * asinh(sqrt((centre - 1) / 2));
}

static inline outcome close_wires(double gap, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    double distance = draw_pair(sketch, gap);
    return with_energy(between_electrodes(sketch, IGABEM_EXTERIOR, 0, 1), tolerance, PI / distance);
}

/* Each circle holds a row of dipoles, the images of the other's. */
static inline outcome flow_between_discs(double gap, double tolerance) {
    igabem_sketch *sketch = new_sketch();
    double distance = draw_pair(sketch, gap), dipoles = 0;
    for (double n = ceil(20 / distance); n > 0; n--) dipoles += pow(sinh(distance) / sinh(n * distance), 2);
    return with_energy(in_a_stream(sketch, 0), tolerance, 4 * PI * dipoles - 2 * PI);
}

static int table_rows;
static inline double table_row(int row) { return sin(1.0 * (row % table_rows) * (row % table_rows)); }
static inline double looked_up(double angle) {
    double place = (angle < 0 ? angle + 2 * PI : angle) / (2 * PI) * table_rows, share = place - floor(place);
    return (1 - share) * table_row((int)place) + share * table_row((int)place + 1);
}
DATUM(from_table, looked_up(atan2(y, x)))

/* Values on a circle, interpolated linearly between rows. Their mean is the potential at the centre. */
static inline outcome table_on_a_disc(double rows, double tolerance) {
    outcome o = {0};
    igabem_sketch *sketch = new_sketch();
    double mean = 0, size;
    table_rows = (int)rows;
    for (int row = 0; row < table_rows; row++) mean += table_row(row) / rows;
    add_circle(sketch, 0, 0, 1);
    igabem_problem *problem = insulated(sketch, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, from_table, NULL));
    igabem_solution *solution = solved(problem, tolerance, &o);
    TRY(igabem_solution_estimate(solution, NULL, &size));
    o.error = fabs(u_at(solution, 0, 0) - mean) / size;
    igabem_solution_free(solution);
    return o;
}

typedef struct {
    const char *name;
    outcome (*run)(double size, double tolerance);
    double size, tolerance;
} thin_case;

static const thin_case thin_cases[] = {
    {"four discs", between_four_discs, 0, 1e-4},
    {"four discs", between_four_discs, 0, 1e-9},
    {"horn", around_a_horn, 0, 1e-6},
    {"horn", around_a_horn, 1, 1e-6},
    {"aerofoil", capacity_of_an_aerofoil, 0, 1e-10},
    {"aerofoil flow", around_an_aerofoil, 0, 1e-6},
    {"aerofoil flow", around_an_aerofoil, 1, 1e-6},
    {"meander", meander, 10, 1e-6},
    {"meander", meander, 50, 1e-6},
    {"legs of 100", short_legs, 500, 1e-6},
    {"spiral", spiral, 30, 1e-6},
    {"spiral", spiral, 100, 1e-6},
    {"bent track", bent_track, 10, 1e-6},
    {"bent track", bent_track, 1e6, 1e-6},
    {"notch", notch, 0.1, 1e-6},
    {"notch", notch, 1e-2, 1e-6},
    {"notch", notch, 1e-4, 1e-6},
    {"notch", notch, 1e-8, 1e-6},
    {"wires", close_wires, 0.1, 1e-6},
    {"wires", close_wires, 1e-9, 1e-6},
    {"flow", flow_between_discs, 1e-6, 1e-6},
    {"flow", flow_between_discs, 1e-8, 1e-6},
    {"table", table_on_a_disc, 300, 1e-6},
};

#endif
