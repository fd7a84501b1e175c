/* A track on a circuit board, under solder mask and in an earthed box. Lengths are in mm. Usage: microstrip
 * [PICTURE.svg] */
#include <math.h>

#include "try.h"

static void fill(igabem_problem *problem, const igabem_geometry *geometry, double x, double y, double permittivity) {
    int64_t region;
    TRY(igabem_geometry_region_at(geometry, x, y, &region));
    TRY(igabem_problem_set_material(problem, 1, &region, permittivity));
}

/* Over the permittivity of vacuum. With 1 V across the line it is the energy. */
static double capacitance(const igabem_problem *problem, const char *picture) {
    igabem_solution *solution;
    double energy;
    TRY(igabem_adapt(problem, NULL, NULL, &solution));
    TRY(igabem_solution_energy(solution, &energy));
    if (picture) TRY(igabem_solution_write_svg(solution, picture));
    igabem_solution_free(solution);
    return energy;
}

int main(int argc, char **argv) {
    const double track[] = {-0.9, 1, 0.9, 1, 0.8, 1.2, -0.8, 1.2}, box[] = {-5, 0, 5, 0, 5, 5, -5, 5};
    const double mask[] = {-5, 1.1, -0.95, 1.1, -0.85, 1.3, 0.85, 1.3, 0.95, 1.1, 5, 1.1};
    const int64_t track_sides[] = {0, 1, 2, 3};
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_problem *problem;

    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_polyline(sketch, 4, track, NULL, 1));
    TRY(igabem_sketch_add_polyline(sketch, 4, box, NULL, 1));
    TRY(igabem_sketch_add_polyline(sketch, 6, mask, NULL, 0));
    TRY(igabem_sketch_add_line(sketch, -5, 1, 5, 1));
    TRY(igabem_geometry_arrange(NULL, sketch, 0, &geometry));

    /* The track stays void. All edges with material on one side are earthed, and then the track's override that. */
    TRY(igabem_problem_diffusion(geometry, &problem));
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, 4, track_sides, 1, NULL, NULL));
    fill(problem, geometry, 0, 3, 1);
    fill(problem, geometry, 0, 1.25, 3.5);
    fill(problem, geometry, 0, 0.5, 4.3);
    double loaded = capacitance(problem, argc > 1 ? argv[1] : NULL);

    /* The same line in air gives the inductance. */
    fill(problem, geometry, 0, 1.25, 1);
    fill(problem, geometry, 0, 0.5, 1);
    double empty = capacitance(problem, NULL);
    printf("capacitance %.3f pF/m, effective permittivity %.4f, impedance %.3f ohm\n", 8.8541878188 * loaded,
           loaded / empty, 376.730313412 / sqrt(loaded * empty));

    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return EXIT_SUCCESS;
}
