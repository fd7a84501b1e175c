/* From curves to the energy of a loaded plate. */
#ifndef MECHANICS_H
#define MECHANICS_H

#include "materials.h"
#include "solids.h"

static answer ask_solid(composite c, double tolerance) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    TRY(igabem_options_want_energy(options));
    TRY(igabem_adapt(c.problem, NULL, options, &solution));
    answer a = {.value = energy_of(solution) / c.answers[0].x[0]};
    TRY(igabem_solution_counts(solution, &a.unknowns, NULL, &a.steps));
    igabem_solution_free(solution);
    igabem_options_free(options);
    discard(&c);
    return a;
}

static void race_solid(const char *name, int64_t digits) {
    answer a;
    TIME("seconds", RUNS, a = ask_solid(reference_solid(context, name), tolerance_for(digits)));
    report(a, 1);
}

static void nafems_le1(int64_t digits) { race_solid("nafems_le1", digits); }
static void cook(int64_t digits) { race_solid("cook", digits); }
static void sieve(int64_t digits) { race_solid("holes_10x10", digits); }

static void time_solid(const char *text, double tolerance) {
    answer a;
    TIME("seconds", RUNS, a = ask_solid(solid_in(context, "", text), tolerance));
    report(a, NAN);
}

/* A long body with nine holes, clamped and sheared. Poisson's ratio is 0.3 for 0 nines, or else 0.4 and so many nines. */
static void rubber(int64_t nines) {
    const char *text = "box 0 0 3 3; holes 3 3 0.3; strain; elastic .01 .01 1 %.17g; displacement 0 0 on 3; traction 0 1 on 1; energy 1";
    time_solid(formatted(text, nines ? 0.5 - pow(10, (double)(-1 - nines)) : 0.3), 1e-6);
}

/* A stretched plate with about so many holes or cracks. No two are alike. */
static void flawed_plate(int64_t count, int has_cracks) {
    int m = (int)lround(sqrt((double)count));
    char *text = malloc(200 + 100 * (size_t)(m * m)), *end = text + sprintf(text, "box 0 0 %d %d;", m, m);
    for (int i = 0; i < m * m; i++) {
        double x = i / m + 0.5, y = i % m + 0.5, radius = 0.2 + 0.1 * uniform_random(), turn = PI * uniform_random();
        double dx = radius * cos(turn), dy = radius * sin(turn);
        if (has_cracks) end += sprintf(end, "line %.9f %.9f %.9f %.9f;", x - dx, y - dy, x + dx, y + dy);
        else end += sprintf(end, "circle %g %g %.9f;", x, y, radius);
    }
    strcpy(end, "plate; elastic .01 .01 1 0.3; sliding on 0 3; traction 1 0 on 1; energy 1");
    answer a;
    TIME("seconds", RUNS, {
        composite c = solid_in(context, "", text);
        for (int64_t curve = 4; has_cracks && curve < 4 + m * m; curve++)
            TRY(igabem_problem_set_pressure(c.problem, 1, &curve, 0, NULL, NULL));
        a = ask_solid(c, 1e-4);
    });
    report(a, NAN);
    free(text);
}

static void pores(int64_t count) { flawed_plate(count, 0); }
static void cracks(int64_t count) { flawed_plate(count, 1); }

#endif
