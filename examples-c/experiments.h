/* The three experiments of Feischl, Gantner, Haberl and Praetorius, "Adaptive 2D IGA boundary element
 * methods". Each boundary is one NURBS curve on [0, 1]. */
#ifndef EXPERIMENTS_H
#define EXPERIMENTS_H

#include <math.h>
#include <string.h>

#include "try.h"

typedef struct {
    const char *name;
    igabem_function f, g, exact_flux;
    int32_t degree;
    int64_t point_count;
    double xy[26], weights[13], knots[16];
    double centre[2]; /* where the pacman's corner is; the callbacks' user data */
} experiment;

/* The pacman's solution is r^tau cos(tau beta). The offset keeps r accurate next to the corner. */
static inline int32_t pacman_field(const double *corner, const igabem_points *at, double *values, int flux) {
    const double tau = 4.0 / 7;
    for (int64_t i = 0; i < at->count; i++) {
        double x = (at->anchor[2 * i] - corner[0]) + at->offset[2 * i];
        double y = (at->anchor[2 * i + 1] - corner[1]) + at->offset[2 * i + 1];
        double r = hypot(x, y), beta = atan2(y, x), turn = (1 - tau) * beta;
        values[i] = flux ? tau * pow(r, tau - 1) * (cos(turn) * at->normal[2 * i] + sin(turn) * at->normal[2 * i + 1])
                         : pow(r, tau) * cos(tau * beta);
    }
    return 0;
}

static inline int32_t pacman_g(void *corner, const igabem_points *at, double *values) {
    return pacman_field((const double *)corner, at, values, 0);
}

static inline int32_t pacman_flux(void *corner, const igabem_points *at, double *values) {
    return pacman_field((const double *)corner, at, values, 1);
}

static inline int32_t square_g(void *user, const igabem_points *at, double *values) {
    (void)user;
    for (int64_t i = 0; i < at->count; i++) values[i] = sinh(2 * PI * at->xy[2 * i]) * cos(2 * PI * at->xy[2 * i + 1]);
    return 0;
}

static inline int32_t square_flux(void *user, const igabem_points *at, double *values) {
    (void)user;
    for (int64_t i = 0; i < at->count; i++) {
        double x = 2 * PI * at->xy[2 * i], y = 2 * PI * at->xy[2 * i + 1];
        values[i] = 2 * PI * (cosh(x) * cos(y) * at->normal[2 * i] - sinh(x) * sin(y) * at->normal[2 * i + 1]);
    }
    return 0;
}

static inline int32_t slit_f(void *user, const igabem_points *at, double *values) {
    (void)user;
    for (int64_t i = 0; i < at->count; i++) values[i] = -at->xy[2 * i] / 2;
    return 0;
}

static inline int32_t slit_flux(void *user, const igabem_points *at, double *values) {
    (void)user;
    for (int64_t i = 0; i < at->count; i++) {
        double anchor = at->anchor[2 * i], offset = at->offset[2 * i];
        values[i] = -at->xy[2 * i] / sqrt(((1 - anchor) - offset) * ((1 + anchor) + offset));
    }
    return 0;
}

/* Two arcs, a line to the corner at (x, y), a line out, and two arcs. */
static inline experiment pacman_at(double x, double y) {
    experiment e = {"pacman", NULL, pacman_g, pacman_flux, 2, 13, {0}, {0}, {0}, {x, y}};
    const double half = 7 * PI / 32;
    const int halves[13] = {0, 1, 2, 3, 4, 4, 0, -4, -4, -3, -2, -1, 0};
    for (int i = 0; i < 13; i++) {
        e.weights[i] = halves[i] % 2 ? cos(half) : 1;
        double radius = i == 6 ? 0 : i == 5 || i == 7 ? 0.05 : 0.1 / e.weights[i];
        e.xy[2 * i] = x + radius * cos(halves[i] * half);
        e.xy[2 * i + 1] = y + radius * sin(halves[i] * half);
    }
    for (int i = 1; i < 16; i++) e.knots[i] = (i == 15 ? 6 : (i - 1) / 2) / 6.0;
    return e;
}

/* The name is NULL if there is no such experiment. */
static inline experiment experiment_named(const char *name) {
    const experiment all[] = {
        pacman_at(0, 0),
        {"square",
         NULL,
         square_g,
         square_flux,
         1,
         5,
         {.5, 0, .5, .5, 0, .5, 0, 0, .5, 0},
         {1, 1, 1, 1, 1},
         {0, 0, .25, .5, .75, 1, 1},
         {0}},
        {"slit",
         slit_f,
         NULL,
         slit_flux,
         1,
         6,
         {-1, 0, -.6, 0, -.2, 0, .2, 0, .6, 0, 1, 0},
         {1, 1, 1, 1, 1, 1},
         {0, 0, .2, .4, .6, .8, 1, 1},
         {0}},
        {NULL, NULL, NULL, NULL, 0, 0, {0}, {0}, {0}, {0}},
    };
    const experiment *e = all;
    while (e->name && strcmp(e->name, name)) e++;
    return *e;
}

/* Makes the problem and its first space. The experiment must outlive them. */
static inline void experiment_start(experiment *e, const igabem_context *context, int32_t kind, int32_t degree,
                                    igabem_problem **problem, igabem_space **space) {
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_nurbs(sketch, e->degree, e->point_count, e->xy, e->weights, e->point_count + e->degree + 1,
                                e->knots));
    TRY(igabem_geometry_new(context, sketch, 0, &geometry));
    TRY(igabem_problem_single_layer(geometry, e->f, e->centre, e->g, e->centre, problem));
    TRY(igabem_space_new(geometry, kind, degree, space));
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
}

#endif
