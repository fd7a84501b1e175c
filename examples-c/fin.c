/* A cooling fin, 40 mm by 10 mm, with its root at 80 C in a fluid at 20 C. */
#include "try.h"

int main(void) {
    const double corners[] = {0, 0, 0.04, 0, 0.04, 0.01, 0, 0.01}; /* in metres */
    const int64_t root = 3; /* the side back to the first corner */
    const double conductivity = 20, transfer = 1000; /* W/(m K) and W/(m^2 K) */
    const double alpha = transfer / conductivity, middle[] = {0.02, 0.005};
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_problem *problem;
    igabem_solution *solution;
    double flux, temperature, estimate;

    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_polyline(sketch, 4, corners, NULL, 1));
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));
    TRY(igabem_problem_laplace(geometry, IGABEM_INTERIOR, &problem));
    /* -k dT/dn = h (T - 20) on all sides, and then the root overrides that. */
    TRY(igabem_problem_set_robin(problem, 0, NULL, alpha, alpha * 20, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, 1, &root, 80, NULL, NULL));
    TRY(igabem_adapt(problem, NULL, NULL, &solution));

    TRY(igabem_solution_flux(solution, 1, &root, &flux));
    TRY(igabem_solution_potential(solution, 1, middle, &temperature, NULL));
    TRY(igabem_solution_estimate(solution, &estimate, NULL));
    printf("heat flow %.4f W/m, middle at %.4f C, within %.0e K\n", conductivity * flux, temperature, estimate);

    igabem_solution_free(solution);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return EXIT_SUCCESS;
}
