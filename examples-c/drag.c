/* The drag on a wire across a narrow channel of oil, in SI. The wire is half as wide as the channel. */
#include "try.h"

static const double width = 2e-3, mean_speed = 0.01, viscosity = 0.1;

static int32_t parabola(void *user, const igabem_points *at, double *velocity) {
    for (int64_t i = 0; i < at->count; i++) {
        double height = 2 * at->xy[2 * i + 1] / width;
        velocity[2 * i] = 1.5 * mean_speed * (1 - height * height), velocity[2 * i + 1] = 0;
    }
    return (void)user, 0;
}

int main(void) {
    const double y = width / 2, x = 10 * y, corners[] = {-x, -y, x, -y, x, y, -x, y};
    const int64_t ends[] = {1, 3}, wire = 4;
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_problem *problem;
    igabem_solution *solution;
    int64_t oil;
    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_polyline(sketch, 4, corners, NULL, 1));
    TRY(igabem_sketch_add_arc(sketch, 0, 0, y / 2, 0, 2 * PI));
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));
    TRY(igabem_geometry_region_at(geometry, x / 2, 0, &oil));

    TRY(igabem_problem_stokes(geometry, &problem));
    TRY(igabem_problem_set_viscosity(problem, 1, &oil, viscosity));
    TRY(igabem_problem_set_displacement(problem, 0, NULL, 0, 0, NULL, NULL));
    TRY(igabem_problem_set_displacement(problem, 2, ends, 0, 0, parabola, NULL));
    TRY(igabem_adapt(problem, NULL, NULL, &solution));

    /* The reaction is what the wire does to the oil. */
    double force[2], pressures[2];
    TRY(igabem_solution_reaction(solution, 1, &wire, force, NULL));
    TRY(igabem_solution_pressure(solution, 2, (const double[]){-x, 0, x, 0}, pressures));
    printf("drag %.6f N/m, pressure drop %.3f Pa\n", -force[0], pressures[0] - pressures[1]);
    TRY(igabem_solution_write_svg(solution, "drag.svg"));

    igabem_solution_free(solution);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return 0;
}
