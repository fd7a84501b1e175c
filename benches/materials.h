/* From curves to an answer, with several materials. */
#ifndef MATERIALS_H
#define MATERIALS_H

#include "answers.h"
#include "composites.h"

/* Wants the energy, and perhaps the flux that is the second answer. Returns the worse error as the value. */
static answer ask_composite(composite c, int wishes, double tolerance) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    TRY(igabem_options_want_energy(options));
    if (wishes > 1) TRY(igabem_options_want_flux(options, c.answers[1].count, c.answers[1].curves));
    TRY(igabem_adapt(c.problem, NULL, options, &solution));
    c.count = wishes;
    answer a = {.value = 1 + worst_error(&c, solution)};
    TRY(igabem_solution_counts(solution, &a.unknowns, NULL, &a.steps));
    igabem_solution_free(solution);
    igabem_options_free(options);
    discard(&c);
    return a;
}

static void time_reference(const char *name, int wishes, int64_t digits) {
    answer a;
    TIME("seconds", RUNS, a = ask_composite(reference(context, name), wishes, tolerance_for(digits)));
    report(a, 1);
}

static void microstrip(int64_t digits) { time_reference("microstrip_thick", 1, digits); }
static void thermal_bridge(int64_t digits) { time_reference("iso10211_case2", 2, digits); }
static void square_inclusions(int64_t digits) { time_reference("array_10x10", 1, digits); }

/* The whole matrix. Its first column tells the error. */
static answer bus_matrix(double tolerance) {
    composite c = reference(context, "bus_16");
    igabem_options *options = with_tolerance(tolerance);
    int64_t conductor[70];
    double matrix[256], error = 0;
    answer a = {0};
    for (int i = 0; i < 70; i++) conductor[i] = i < 6 ? -1 : (i - 6) / 4;
    TRY(igabem_options_set_monitor(options, note_step, &a));
    TRY(igabem_problem_capacitance_matrix(c.problem, 70, conductor, options, 16, matrix));
    for (int i = 0; i < 16; i++) error = fmax(error, fabs(matrix[i] - c.answers[i + 1].x[0]) / matrix[0]);
    a.value = 1 + error;
    igabem_options_free(options);
    discard(&c);
    return a;
}

static void bus(int64_t digits) {
    answer a;
    TIME("seconds", RUNS, a = bus_matrix(tolerance_for(digits)));
    report(a, 1);
}

static void time_text(const char *text, double tolerance) {
    answer a;
    TIME("seconds", RUNS, a = ask_composite(compose_in(context, "", text), 1, tolerance));
    report(a, NAN);
}

/* About so many discs of contrast 10 between two electrodes. No two have the same size. */
static void round_inclusions(int64_t count) {
    int m = (int)lround(sqrt((double)count));
    char *text = malloc(200 + 100 * (size_t)(m * m)), *end = text + sprintf(text, "box 0 0 %d %d;", m, m);
    for (int i = 0; i < m * m; i++)
        end += sprintf(end, "circle %d.5 %d.5 %.9f;", i / m, i % m, 0.2 + 0.1 * uniform_random());
    for (int i = 0; i < m * m; i++) end += sprintf(end, "material %d.5 %d.5 10;", i / m, i % m);
    strcpy(end, "material .01 .01 1; dirichlet 0 on 3; dirichlet 1 on 1; energy 1");
    time_text(text, 1e-4);
    free(text);
}

/* A square inclusion whose k is a power of ten. */
static void contrast(int64_t power) {
    char text[200];
    sprintf(text,
            "box -1 -1 1 1; box -.5 -.5 .5 .5; material .7 0 1; material 0 0 1e%d; dirichlet 0 on 3; dirichlet 1 on 1; "
            "energy 1",
            (int)power);
    time_text(text, 1e-6);
}

/* A film on half of an interface, between two electrodes. Its aspect ratio is a power of ten. */
static void film(int64_t power) {
    char text[300];
    double thickness = pow(10, (double)-power);
    sprintf(
        text,
        "gap -1; box -1 -1 1 1; line -1 0 1 0; box -.5 0 .5 %g; material 0 -.5 4; material 0 .5 1; material 0 %g 10;"
        "dirichlet 0 on 0; dirichlet 1 on 2; energy 1",
        thickness, thickness / 2);
    time_text(text, 1e-6);
}

#endif
