/* The stress concentration at the shoulder of a stepped steel bar in tension: a quarter of it, in millimetres and MPa. */
#include "try.h"

int main(void) {
    /* From a width of 20 to one of 30, by a fillet of radius 2. The bulge makes the fourth side a quarter circle. */
    const double corners[] = {-60, 0, 60, 0, 60, 10, 2, 10, 0, 12, 0, 15, -60, 15};
    const double bulges[] = {0, 0, 0, -0.41421356237309503, 0, 0, 0};
    const int64_t mirrors[] = {0, 6}, end = 1;
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_problem *problem;
    igabem_solution *solution;
    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_polyline(sketch, 7, corners, bulges, 1));
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));

    TRY(igabem_problem_elasticity(geometry, IGABEM_PLANE_STRESS, &problem));
    TRY(igabem_problem_set_elastic(problem, 0, NULL, 210000, 0.3));
    TRY(igabem_problem_set_sliding(problem, 2, mirrors));
    TRY(igabem_problem_set_traction(problem, 1, &end, 100, 0, NULL, NULL));
    TRY(igabem_adapt(problem, NULL, NULL, &solution));

    double peak, place[2], u[2];
    TRY(igabem_solution_peak_stress(solution, 0, NULL, &peak, place));
    TRY(igabem_solution_displacement(solution, 1, corners + 2, u, NULL));
    printf("peak %.3f MPa at (%.3f, %.3f), stretch %.6f mm\n", peak, place[0], place[1], u[0]);
    TRY(igabem_solution_write_svg(solution, "fillet.svg"));

    igabem_solution_free(solution);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return 0;
}
