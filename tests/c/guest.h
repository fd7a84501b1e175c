/* The problem that the tests of hosts solve. */
#ifndef GUEST_H
#define GUEST_H

#include "shapes.h"

/* An L with a hole, on three threads. Its mixed conditions need the fast solver. */
static inline igabem_problem *plate(igabem_function datum, void *user) {
    igabem_context *context;
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_context_new(3, 0, &context));
    TRY(igabem_sketch_add_polyline(sketch, 6, (const double[]){0, 0, 2, 0, 2, 1, 1, 1, 1, 2, 0, 2}, NULL, 1));
    add_circle(sketch, 0.5, 0.5, 0.25);
    igabem_geometry *geometry = finish_in(context, sketch);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, datum, user));
    TRY(igabem_problem_set_neumann(problem, CURVE(2), 0, NULL, NULL));
    igabem_geometry_free(geometry), igabem_context_free(context);
    return problem;
}

static inline double energy_to(const igabem_problem *problem, double tolerance) {
    igabem_solution *solution = adapt_to(problem, tolerance);
    double energy = energy_of(solution);
    igabem_solution_free(solution);
    return energy;
}

#endif
