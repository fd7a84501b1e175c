/* The answers that a design needs: a line's parameters, and the gradient by all control points. */
#ifndef DESIGN_H
#define DESIGN_H

#include "answers.h"
#include "composites.h"

/* R, L, G and C of the microstrip of the race. Its capacitance tells the error. */
static answer line_parameters(double tolerance) {
    composite c = reference(context, "microstrip_thick");
    igabem_options *options = with_tolerance(tolerance);
    igabem_line *line;
    int64_t conductor[20], curves;
    double r, l, g, capacitance;
    answer a = {0};
    TRY(igabem_geometry_counts(c.geometry, &curves, NULL, NULL));
    for (int i = 0; i < curves; i++) conductor[i] = i < 4 ? 0 : i >= 5 && i < 9 ? 1 : -1;
    TRY(igabem_options_set_monitor(options, note_step, &a));
    TRY(igabem_problem_set_loss_tangent(c.problem, REGION(c.geometry, 0, 0.5), 0.02));
    TRY(igabem_problem_line(c.problem, curves, conductor, options, 2, (const double[]){5.8e7, 5.8e7}, 1e-3, &line));
    TRY(igabem_line_matrices(line, 1e9, 1, &r, &l, &g, &capacitance));
    a.value = capacitance / 8.8541878188e-12 / c.answers[0].x[0];
    igabem_line_free(line);
    igabem_options_free(options);
    discard(&c);
    return a;
}

static void microstrip_line(int64_t digits) {
    answer a;
    TIME("seconds", RUNS, a = line_parameters(tolerance_for(digits)));
    report(a, 1);
}

/* A wavy core in a round shield, with so many control points: a polygon's corners, or those of a cubic spline. */
static void gradient(int64_t count, int is_polygon) {
    double *xy = malloc(4 * (size_t)(count + 9) * sizeof *xy), *knots = malloc((size_t)(count + 1) * sizeof *knots);
    igabem_sketch *sketch = new_sketch();
    igabem_solution *solution = NULL;
    igabem_options *options = with_tolerance(1e-6);
    for (int i = 0; i <= count; i++) {
        const double angle = 2 * PI * i / (double)count, radius = 0.5 + 0.1 * cos(3 * angle);
        xy[2 * i] = radius * cos(angle), xy[2 * i + 1] = radius * sin(angle), knots[i] = i;
    }
    add_circle(sketch, 0.1, 0, 1);
    TRY(is_polygon ? igabem_sketch_add_polyline(sketch, count, xy, NULL, 1)
                   : igabem_sketch_add_periodic(sketch, 3, count, xy, NULL, count + 1, knots));
    igabem_geometry *geometry = healed(sketch, 0);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 1, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(0), 0, NULL, NULL));
    TIME("solve", RUNS, igabem_solution_free(solution); TRY(igabem_adapt(problem, NULL, options, &solution)));
    TIME("gradient", RUNS, TRY(igabem_solution_energy_gradient(solution, 2 * count + 9, xy, NULL)));
}

static void polygon_gradient(int64_t count) { gradient(count, 1); }
static void spline_gradient(int64_t count) { gradient(count, 0); }

#endif
