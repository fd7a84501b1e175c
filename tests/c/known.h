/* Problems with known answers, in any placement. The values marked * come from hp finite elements and hold
 * to the digits shown; the others are closed forms. */
#ifndef KNOWN_H
#define KNOWN_H

#include "check.h"

/* How a case is drawn: mirrored, then scaled and turned, then moved; perhaps in reverse order and direction. */
typedef struct {
    double scale, angle, shift[2];
    int mirrored, reversed;
    int names_answer; /* whether the options say which answer is wanted */
} placement;

static const placement as_given = {1, 0, {0, 0}, 0, 0, 0}, as_wanted = {1, 0, {0, 0}, 0, 0, 1};

typedef enum { INSULATED, VALUE, DERIVATIVE, CONVECTION } condition;

/* A line from (a, b) to (c, d), or an arc about (a, b) of radius c that turns by d. */
typedef struct {
    int is_arc;
    double a, b, c, d;
    condition kind;
    double constant;
    double (*function)(double x, double y);
} edge;

typedef struct {
    const placement *place;
    double (*function)(double x, double y);
} placed_function;

typedef struct {
    const placement *place;
    int count;
    edge edges[404];
    placed_function functions[404];
} drawing;

static inline void place_point(const placement *p, double x, double y, double *xy) {
    y = p->mirrored ? -y : y;
    xy[0] = p->shift[0] + p->scale * (cos(p->angle) * x - sin(p->angle) * y);
    xy[1] = p->shift[1] + p->scale * (sin(p->angle) * x + cos(p->angle) * y);
}

static inline int32_t placed_datum(void *user, const igabem_points *at, double *values) {
    const placed_function *f = user;
    const placement *p = f->place;
    for (int64_t i = 0; i < at->count; i++) {
        double x = ((at->anchor[2 * i] - p->shift[0]) + at->offset[2 * i]) / p->scale;
        double y = ((at->anchor[2 * i + 1] - p->shift[1]) + at->offset[2 * i + 1]) / p->scale;
        double across = cos(p->angle) * y - sin(p->angle) * x;
        values[i] = f->function(cos(p->angle) * x + sin(p->angle) * y, p->mirrored ? -across : across);
    }
    return 0;
}

static inline void line(drawing *d, double x0, double y0, double x1, double y1, condition kind, double constant) {
    d->edges[d->count++] = (edge){0, x0, y0, x1, y1, kind, constant, NULL};
}

static inline void arc(drawing *d, double x, double y, double radius, double sweep, double value) {
    d->edges[d->count++] = (edge){1, x, y, radius, sweep, VALUE, value, NULL};
}

static inline void polygon(drawing *d, int count, const double *xy, condition kind, double constant) {
    for (int i = 0, next = 1; i < count; i++, next = (i + 1) % count)
        line(d, xy[2 * i], xy[2 * i + 1], xy[2 * next], xy[2 * next + 1], kind, constant);
}

static inline void box(drawing *d, double x0, double y0, double x1, double y1, condition kind, double constant) {
    polygon(d, 4, (const double[]){x0, y0, x1, y0, x1, y1, x0, y1}, kind, constant);
}

static inline int64_t curve_of(const drawing *d, int index) {
    return d->place->reversed ? d->count - 1 - index : index;
}

static inline igabem_geometry *geometry_of(const drawing *d, const igabem_context *context) {
    const placement *p = d->place;
    igabem_sketch *sketch = new_sketch();
    igabem_geometry *geometry;
    for (int curve = 0; curve < d->count; curve++) {
        const edge *e = &d->edges[curve_of(d, curve)];
        double ends[2][2], sweep = p->mirrored ? -e->d : e->d;
        place_point(p, e->a, e->b, ends[p->reversed && !e->is_arc]);
        if (e->is_arc) {
            TRY(igabem_sketch_add_arc(sketch, ends[0][0], ends[0][1], p->scale * e->c, p->angle + p->reversed * sweep,
                                      p->reversed ? -sweep : sweep));
        } else {
            place_point(p, e->c, e->d, ends[!p->reversed]);
            TRY(igabem_sketch_add_line(sketch, ends[0][0], ends[0][1], ends[1][0], ends[1][1]));
        }
    }
    TRY(igabem_geometry_new(context, sketch, 0, &geometry));
    igabem_sketch_free(sketch);
    return geometry;
}

static inline igabem_problem *problem_of(drawing *d, const igabem_geometry *geometry, int32_t side) {
    const placement *p = d->place;
    igabem_problem *problem = laplace(geometry, side);
    for (int i = 0; i < d->count; i++) {
        const edge *e = &d->edges[i];
        int64_t curve = curve_of(d, i);
        double along_normal = (p->mirrored != p->reversed ? -e->constant : e->constant) / p->scale;
        d->functions[i] = (placed_function){p, e->function};
        if (e->kind == VALUE)
            TRY(igabem_problem_set_dirichlet(problem, 1, &curve, e->constant, e->function ? placed_datum : NULL,
                                             &d->functions[i]));
        else if (e->kind == CONVECTION)
            TRY(igabem_problem_set_robin(problem, 1, &curve, e->constant / p->scale, 0, NULL, NULL));
        else TRY(igabem_problem_set_neumann(problem, 1, &curve, along_normal, NULL, NULL));
    }
    return problem;
}

static const double ell[] = {0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2};
static inline double half_square_radius(double x, double y) { return (x * x + y * y) / 2; }
static inline double x_squared(double x, double y) { return x * x + 0 * y; }

static inline void unit_circle(drawing *d) { arc(d, 0, 0, 1, 2 * PI, 0); }
static inline void segment(drawing *d) { line(d, 0, 0, 3, 0, VALUE, 0); }
static inline void unit_square(drawing *d) { box(d, 0, 0, 1, 1, VALUE, 0); }
static inline void half_disc(drawing *d) { arc(d, 0, 0, 1, PI, 0), line(d, -1, 0, 1, 0, VALUE, 0); }
static inline void strips(drawing *d) { line(d, -1, 0, -0.2, 0, VALUE, 0), line(d, 0.2, 0, 1, 0, VALUE, 1); }
static inline void coax(drawing *d) { box(d, -1, -1, 1, 1, VALUE, 0), box(d, -0.5, -0.5, 0.5, 0.5, VALUE, 1); }
static inline void eccentric(drawing *d) { unit_circle(d), arc(d, 0.5, 0, 0.3, 2 * PI, 1); }
static inline void wires(drawing *d) { unit_circle(d), arc(d, 2 + 0x1p-20, 0, 1, 2 * PI, 1); }
static inline void crack(drawing *d) { line(d, -1, 0, 1, 0, DERIVATIVE, 1); }

static inline void holes(drawing *d) {
    box(d, 0, 0, 20, 20, VALUE, 0);
    for (int i = 0; i < 400; i++) arc(d, i / 20 + 0.5, i % 20 + 0.5, 0.3, 2 * PI, (i / 20 + i % 20) % 2);
}

static inline void torsion(drawing *d) {
    box(d, -0.5, -0.5, 0.5, 0.5, VALUE, 0);
    for (int i = 0; i < 4; i++) d->edges[i].function = half_square_radius;
}

static inline void bend(drawing *d) {
    polygon(d, 6, ell, INSULATED, 0);
    d->edges[1].kind = d->edges[4].kind = VALUE, d->edges[4].constant = 1;
}

static inline void motz(drawing *d) {
    polygon(d, 5, (const double[]){-1, 0, 0, 0, 1, 0, 1, 1, -1, 1}, INSULATED, 0);
    d->edges[0].kind = d->edges[2].kind = VALUE, d->edges[2].constant = 500;
}

static inline void trefethen(drawing *d) {
    polygon(d, 6, ell, VALUE, 0);
    for (int i = 0; i < 6; i++) d->edges[i].function = x_squared;
}

static inline void corridor(drawing *d) {
    box(d, -5, -0.5, 5, 0.5, VALUE, 0);
    d->edges[1].constant = d->edges[3].constant = 1;
}

static inline void fin(drawing *d) {
    box(d, 0, 0, 4, 1, CONVECTION, 0.5);
    d->edges[3].kind = VALUE, d->edges[3].constant = 1;
}

typedef enum { CAPACITY, CAPACITANCE, ENERGY, LAST_FLUX, POTENTIAL } quantity;

typedef struct {
    const char *name;
    void (*draw)(drawing *);
    int32_t side;
    quantity what;
    double value;
    double doubt; /* half a unit of the last digit, or what rounding the drawing leaves */
    double x, y;
} known;

static const known known_cases[] = {
    {"circle", unit_circle, IGABEM_EXTERIOR, CAPACITY, 1, 0, 0, 0},
    {"segment", segment, IGABEM_EXTERIOR, CAPACITY, 0.75, 0, 0, 0},
    {"square", unit_square, IGABEM_EXTERIOR, CAPACITY, 0.590170299508048, 0, 0, 0},
    {"half disc", half_disc, IGABEM_EXTERIOR, CAPACITY, 0.769800358919501, 0, 0, 0},
    {"two segments", strips, IGABEM_EXTERIOR, CAPACITY, 0.489897948556636, 0, 0, 0},
    {"coax", coax, IGABEM_INTERIOR, CAPACITANCE, 10.234092569368052, 0, 0, 0},
    {"eccentric", eccentric, IGABEM_INTERIOR, CAPACITANCE, 7.246918783735285, 0, 0, 0},
    {"wires", wires, IGABEM_EXTERIOR, CAPACITANCE, 3216.991005107672, 0, 0, 0},
    {"strips", strips, IGABEM_EXTERIOR, CAPACITANCE, 1.900670240005454, 0, 0, 0},
    {"holes", holes, IGABEM_INTERIOR, CAPACITANCE, 1142.17786984, 5e-9, 0, 0}, /* * */
    {"bend", bend, IGABEM_INTERIOR, CAPACITANCE, 0.39085048067, 5e-12, 0, 0}, /* * */
    {"coax", coax, IGABEM_INTERIOR, ENERGY, 10.234092569368052, 0, 0, 0},
    {"eccentric", eccentric, IGABEM_INTERIOR, ENERGY, 7.246918783735285, 0, 0, 0},
    {"wires", wires, IGABEM_EXTERIOR, ENERGY, 3216.991005107672, 0, 0, 0},
    {"strips", strips, IGABEM_EXTERIOR, ENERGY, 1.900670240005454, 0, 0, 0},
    {"holes", holes, IGABEM_INTERIOR, ENERGY, 1142.17786984, 5e-9, 0, 0}, /* * */
    {"torsion", torsion, IGABEM_INTERIOR, ENERGY, 1.0 / 6 - 0.140577014955154, 5e-16, 0, 0},
    {"bend", bend, IGABEM_INTERIOR, ENERGY, 0.39085048067, 5e-12, 0, 0}, /* * */
    {"Motz", motz, IGABEM_INTERIOR, ENERGY, 170158.54326, 5e-6, 0, 0}, /* * */
    {"crack", crack, IGABEM_EXTERIOR, ENERGY, PI, 0, 0, 0},
    {"fin", fin, IGABEM_INTERIOR, LAST_FLUX, 0.96759926886, 5e-12, 0, 0}, /* * */
    {"fin", fin, IGABEM_INTERIOR, POTENTIAL, 0.15315622480, 5e-12, 2, 0.5}, /* * */
    {"Motz", motz, IGABEM_INTERIOR, POTENTIAL, 176.04545, 5e-6, 0, 0.5}, /* * */
    {"crack", crack, IGABEM_EXTERIOR, POTENTIAL, 0.6180339887498949, 0, 0, 0.5},
    {"L", trefethen, IGABEM_INTERIOR, POTENTIAL, 1.0267919261, 5e-11, 0.99, 0.99},
    {"corridor", corridor, IGABEM_INTERIOR, POTENTIAL, 3.837587979251226e-7, 0, 0, 0},
};

typedef struct {
    double value;
    double unit; /* what the tolerance is relative to */
    int64_t unknowns, steps;
} answer;

static inline int32_t note_step(void *user, const igabem_progress *progress) {
    answer *a = user;
    if (progress->step >= 0) a->unknowns = progress->unknowns, a->steps = progress->step + 1;
    return 0;
}

/* From curves to the answer, as if the case were drawn as given. */
static inline answer compute(const known *k, const placement *place, double tolerance, const igabem_context *context) {
    static drawing d;
    answer a = {0, fabs(k->value), 0, 0};
    d.place = place, d.count = 0;
    k->draw(&d);
    igabem_geometry *geometry = geometry_of(&d, context);
    igabem_options *options = with_tolerance(tolerance);
    TRY(igabem_options_set_monitor(options, note_step, &a));
    if (k->what == CAPACITY) {
        TRY(igabem_logarithmic_capacity(geometry, options, &a.value));
        a.value /= place->scale;
    } else if (k->what == CAPACITANCE) {
        int64_t conductor[404];
        double matrix[4];
        for (int i = 0; i < d.count; i++)
            conductor[curve_of(&d, i)] = d.edges[i].kind == VALUE ? (int64_t)d.edges[i].constant : -1;
        TRY(igabem_capacitance_matrix(geometry, k->side, d.count, conductor, options, 2, matrix));
        a.value = matrix[3];
    } else {
        igabem_problem *problem = problem_of(&d, geometry, k->side);
        igabem_solution *solution;
        double xy[2];
        place_point(place, k->x, k->y, xy);
        if (place->names_answer)
            TRY(k->what == ENERGY      ? igabem_options_want_energy(options)
                : k->what == LAST_FLUX ? igabem_options_want_flux(options, CURVE(curve_of(&d, d.count - 1)))
                                       : igabem_options_want_potential(options, 1, xy));
        TRY(igabem_adapt(problem, NULL, options, &solution));
        a.value = k->what == ENERGY      ? energy_of(solution)
                  : k->what == LAST_FLUX ? flux_of(solution, CURVE(curve_of(&d, d.count - 1)))
                                         : u_at(solution, xy[0], xy[1]);
        if (k->what == POTENTIAL) TRY(igabem_solution_estimate(solution, NULL, &a.unit));
        igabem_solution_free(solution);
        igabem_problem_free(problem);
    }
    igabem_options_free(options);
    igabem_geometry_free(geometry);
    return a;
}

/* The error that the reference value can vouch for, over what the tolerance allows. */
static inline double error_ratio(const known *k, answer a, double tolerance) {
    return isnan(a.value) ? INFINITY : fmax(fabs(a.value - k->value) - k->doubt, 0) / (tolerance * a.unit);
}

static const char *const quantity_names[] = {"capacity", "capacitance", "energy", "flux", "potential"};

#endif
