/* Seeded random outlines, and integrals along them that owe nothing to the library. */
#ifndef OUTLINES_H
#define OUTLINES_H

#include <complex.h>

#include "shapes.h"

typedef long double complex point;

static uint64_t seed;

static inline double between(double low, double high) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return low + (high - low) * (double)(seed >> 11) / 9007199254740992.0;
}

static inline int among(int count) { return (int)between(0, count); }

typedef enum { PLAIN, REPEATED_POINTS, CUSPS, THIN, THIN_ELLIPSE, NARROW_GAP, FAMILIES } family;

typedef struct {
    int degree, count;
    int sense; /* 1 if the enclosed region is on its left, else -1 */
    double xy[2 * 16], weights[16], knots[22];
} nurbs;

/* An outer loop and its holes. Before the map, which squashes and turns it, the outer loop is star-shaped about the
 * origin, and the domain has all of it beyond the radius `clear`. */
typedef struct {
    family kind;
    int count, loops, outer_count;
    nurbs curves[16];
    double squash, turn, clear;
} outline;

static inline point mapped(const outline *o, point z) {
    return (creall(z) + I * o->squash * cimagl(z)) * cexpl(I * o->turn);
}

static inline void append(const outline *o, nurbs *c, point z, double weight) {
    c->xy[2 * c->count] = (double)creall(mapped(o, z)), c->xy[2 * c->count + 1] = (double)cimagl(mapped(o, z));
    c->weights[c->count++] = weight;
}

static inline void reverse(nurbs *c) {
    nurbs old = *c;
    for (int i = 0, j = c->count - 1; j >= 0; i++, j--)
        c->xy[2 * i] = old.xy[2 * j], c->xy[2 * i + 1] = old.xy[2 * j + 1], c->weights[i] = old.weights[j];
    c->sense = -c->sense;
}

/* A loop round a centre, between half the radius and all of it. The control points advance in angle, so the loop does
 * not cross itself. At a cusp both curves leave along the radius. */
static inline void add_loop(outline *o, double centre, double radius) {
    int curves = 3 + among(3), spread = among(3), cusps[6];
    double turn = between(0, 2 * PI), joints[6];
    for (int k = 0; k < curves; k++) joints[k] = between(0.7, 0.9), cusps[k] = o->kind == CUSPS ? among(3) - 1 : 0;
    joints[curves] = joints[0], cusps[curves] = cusps[0];
    for (int k = 0; k < curves; k++) {
        nurbs *c = &o->curves[o->count++];
        int degree = (cusps[k] || cusps[k + 1] ? 2 : 1) + among(4);
        int places = degree + 1 + among(3) + (curves == 3 && degree < 3), repeats = o->kind == REPEATED_POINTS ? 2 : 0;
        *c = (nurbs){.degree = degree, .sense = o->loops ? -1 : 1};
        for (int i = 0; i < places; i++) {
            int is_end = i == 0 || i == places - 1, joint = k + (i > 0);
            double r = is_end ? joints[joint] : between(0.6, 1), weight = exp(spread * between(-1, 1));
            point ray = radius * cexpl(I * (turn + 2 * PI * ((k * (places - 1) + i) % (curves * (places - 1))) /
                                                       (curves * (places - 1))));
            if (is_end && i > 0 && cusps[joint]) append(o, c, centre + (r + 0.1 * cusps[joint]) * ray, 1);
            append(o, c, centre + r * ray, weight);
            if (i == 0 && cusps[joint]) append(o, c, centre + (r + 0.1 * cusps[joint]) * ray, 1);
            if (repeats > 0 && among(2)) {
                for (int copies = 1 + among(degree < 3 ? degree : 3); copies > 0; copies--)
                    append(o, c, centre + r * ray, weight);
                repeats--;
            }
        }
        for (int i = degree + 1; i <= c->count + degree; i++)
            c->knots[i] = c->knots[i - 1] + (i <= c->count ? between(0.1, 1) : 0);
        if (among(2)) reverse(c);
    }
    o->loops++;
}

/* A circle in four quarters. */
static inline void add_round_loop(outline *o, double centre, double radius) {
    const point axes[] = {1, I, -1, -I, 1};
    for (int k = 0; k < 4; k++) {
        nurbs *c = &o->curves[o->count++];
        *c = (nurbs){.degree = 2, .sense = o->loops ? -1 : 1, .knots = {0, 0, 0, 1, 1, 1}};
        append(o, c, centre + radius * axes[k], 1);
        append(o, c, centre + radius * (axes[k] + axes[k + 1]), sqrt(0.5));
        append(o, c, centre + radius * axes[k + 1], 1);
    }
    o->loops++;
}

/* A radius of 0.4 keeps the capacity below 1, and leaves a clear disc of 0.1 for the holes. */
static inline outline random_outline(family kind) {
    double thinness = pow(10, between(-6, -1));
    int is_thin = kind == THIN || kind == THIN_ELLIPSE, holes = is_thin || kind == NARROW_GAP ? 0 : among(3);
    outline o = {.kind = kind, .squash = is_thin ? thinness : 1, .turn = among(2) * between(0, PI), .clear = 0.1};
    if (kind == THIN_ELLIPSE || kind == NARROW_GAP) add_round_loop(&o, 0, 0.4);
    else add_loop(&o, 0, 0.4);
    o.outer_count = o.count;
    for (int hole = 0; hole < holes; hole++) add_loop(&o, hole ? -0.05 : 0.05, 0.049 * pow(between(0.1, 1), 2));
    if (kind == NARROW_GAP) {
        double shift = among(2) * between(0, 0.3);
        o.clear = 0.4 * (1 - thinness);
        add_round_loop(&o, shift, o.clear - shift);
    }
    return o;
}

static inline igabem_geometry *geometry_of_outline(const igabem_context *context, const outline *o) {
    igabem_sketch *sketch = new_sketch();
    for (const nurbs *c = o->curves; c < o->curves + o->count; c++)
        TRY(igabem_sketch_add_nurbs(sketch, c->degree, c->count, c->xy, c->weights, c->count + c->degree + 1,
                                    c->knots));
    return finish_in(context, sketch);
}

/* The point at a parameter, and the velocity there, by de Boor's algorithm. */
static inline point point_at(const nurbs *c, long double t, point *velocity) {
    int p = c->degree, span = p;
    point z[6];
    long double w[6];
    while (span < c->count - 1 && t >= c->knots[span + 1]) span++;
    for (int i = 0, k = span - p; i <= p; i++, k++)
        w[i] = c->weights[k], z[i] = w[i] * (c->xy[2 * k] + I * c->xy[2 * k + 1]);
    for (int round = 1; round <= p; round++)
        for (int i = p; i >= round; i--) {
            long double low = c->knots[span - p + i], width = c->knots[span + 1 + i - round] - low,
                        share = (t - low) / width;
            long double weight = (1 - share) * w[i - 1] + share * w[i];
            if (round == p && velocity) *velocity = p * (z[i] * w[i - 1] - z[i - 1] * w[i]) / (width * weight * weight);
            z[i] = (1 - share) * z[i - 1] + share * z[i], w[i] = weight;
        }
    return z[p] / w[p];
}

static inline double last_parameter(const nurbs *c) { return c->knots[c->count]; }

/* A differential: its value at a point for a step along a curve that has the enclosed region on its left. */
typedef long double (*differential)(point z, point step);

/* By Lobatto's rule of five points, halved until that changes nothing. */
static inline long double integral_between(const nurbs *c, differential f, long double a, long double b,
                                           long double whole, int depth) {
    const long double nodes[] = {-1, -sqrtl(3.0L / 7), 0, sqrtl(3.0L / 7), 1}, weights[] = {9, 49, 64, 49, 9};
    long double halves[2] = {0}, quarter = (b - a) / 4;
    for (int i = 0; i < 10; i++) {
        point velocity = 0, z = point_at(c, a + quarter * (1 + 2 * (i / 5) + nodes[i % 5] * (1 - 1e-17L)), &velocity);
        halves[i / 5] += f(z, c->sense * velocity) * quarter * weights[i % 5] / 90;
    }
    if (depth == 40 || fabsl(halves[0] + halves[1] - whole) < 1e-16L) return halves[0] + halves[1];
    return integral_between(c, f, a, (a + b) / 2, halves[0], depth + 1) +
           integral_between(c, f, (a + b) / 2, b, halves[1], depth + 1);
}

/* Over so many curves. */
static inline double integral(const nurbs *curves, int count, differential f) {
    long double sum = 0;
    for (const nurbs *c = curves; c < curves + count; c++)
        for (int span = c->degree; span < c->count; span++)
            sum += integral_between(c, f, c->knots[span], c->knots[span + 1], INFINITY, 0);
    return (double)sum;
}

#endif
