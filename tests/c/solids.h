/* Problems of elasticity and Stokes flow as text, in the manner of composites.h. After the curves comes the model.
 *
 *   strain                   plate                    stokes
 *   elastic x y E nu         viscosity x y mu         weight x y fx fy         remote xx yy xy
 *   displacement ux uy       traction tx ty           pressure p               sliding
 *   energy E                 shift x y ux uy          stress x y xx yy xy      tip x y KI KII
 *   force fx fy              moment M                 stored x y E             peak stress (of all regions) */
#ifndef SOLIDS_H
#define SOLIDS_H

#include "composites.h"

static inline igabem_status set_mechanics(composite *c, const statement *s) {
    igabem_problem *p = c->problem;
    const double *x = s->x;
    const int64_t n = s->count, *curves = n ? s->curves : NULL;
    if (is(s, "strain")) return igabem_problem_elasticity(c->geometry, IGABEM_PLANE_STRAIN, &c->problem);
    if (is(s, "plate")) return igabem_problem_elasticity(c->geometry, IGABEM_PLANE_STRESS, &c->problem);
    if (is(s, "stokes")) return igabem_problem_stokes(c->geometry, &c->problem);
    if (is(s, "elastic")) return igabem_problem_set_elastic(p, REGION(c->geometry, x[0], x[1]), x[2], x[3]);
    if (is(s, "viscosity")) return igabem_problem_set_viscosity(p, REGION(c->geometry, x[0], x[1]), x[2]);
    if (is(s, "weight")) return igabem_problem_set_body_force(p, REGION(c->geometry, x[0], x[1]), x[2], x[3]);
    if (is(s, "remote")) return igabem_problem_set_remote_stress(p, x[0], x[1], x[2]);
    if (is(s, "displacement")) return igabem_problem_set_displacement(p, n, curves, x[0], x[1], NULL, NULL);
    if (is(s, "traction")) return igabem_problem_set_traction(p, n, curves, x[0], x[1], NULL, NULL);
    if (is(s, "pressure")) return igabem_problem_set_pressure(p, n, curves, x[0], NULL, NULL);
    if (is(s, "sliding")) return igabem_problem_set_sliding(p, n, curves);
    c->answers[c->count++] = *s;
    return IGABEM_OK;
}

static inline composite solid_in(const igabem_context *context, const char *name, const char *text) {
    return compose_by(set_mechanics, context, name, text);
}

#define SOLID(name, ...) solid_in(NULL, name, formatted(__VA_ARGS__))

static inline composite reference_solid(const igabem_context *context, const char *name) {
    const char *text = find_case("solids", name);
    return solid_in(context, text, strchr(text, '\n'));
}

/* Where a statement's expected values begin. */
static inline int first_value(const statement *s) {
    return is(s, "shift") || is(s, "stress") || is(s, "tip") || is(s, "stored") ? 2 : 0;
}

/* The values that the solution has in place of a statement's own. */
static inline statement answered(const composite *c, const igabem_solution *solution, statement s) {
    const int64_t *curves = s.count ? s.curves : NULL;
    int64_t regions[100], count;
    double *x = s.x;
    TRY(igabem_geometry_region_count(c->geometry, &count));
    for (int i = 0; i < COUNT(regions); i++) regions[i] = i % count;
    if (is(&s, "energy")) x[0] = energy_of(solution);
    else if (is(&s, "shift")) TRY(igabem_solution_displacement(solution, 1, x, x + 2, NULL));
    else if (is(&s, "stress")) TRY(igabem_solution_displacement(solution, 1, x, NULL, x + 2));
    else if (is(&s, "tip")) TRY(igabem_solution_intensity(solution, x[0], x[1], x + 2));
    else if (is(&s, "force")) TRY(igabem_solution_reaction(solution, s.count, curves, x, NULL));
    else if (is(&s, "moment")) TRY(igabem_solution_reaction(solution, s.count, curves, NULL, x));
    else if (is(&s, "stored")) TRY(igabem_solution_region_energy(solution, REGION(c->geometry, x[0], x[1]), x + 2));
    else if (is(&s, "peak")) TRY(igabem_solution_peak_stress(solution, COUNT(regions), regions, x, NULL));
    else exit(EXIT_FAILURE);
    return s;
}

/* The error of an answer, relative to the largest of its kind, or to 1 if those are all zero. */
static inline double error_of(const composite *c, const igabem_solution *solution, const statement *s) {
    statement found = answered(c, solution, *s);
    double scale = 0, worst = 0;
    for (const statement *other = c->answers; other < c->answers + c->count; other++)
        for (int k = first_value(s); k < other->numbers && is(s, other->word); k++)
            scale = fmax(scale, isfinite(other->x[k]) ? fabs(other->x[k]) : 0);
    for (int k = first_value(s); k < s->numbers; k++) {
        double miss = fabs(found.x[k] - s->x[k]) / (scale ? scale : 1);
        if (found.x[k] != s->x[k] && !(isnan(found.x[k]) && isnan(s->x[k]))) worst = fmax(worst, isnan(miss) ? INFINITY : miss);
    }
    return worst;
}

#endif
