/* A thermal bridge: the aluminium profile in an insulated roof that is case 2 of ISO 10211. Lengths are in m. */
#include "try.h"

int main(void) {
    /* Each part is drawn whole, and they share their sides. */
    const double concrete[] = {0, 0.0415, 0.5, 0.0415, 0.5, 0.0475, 0, 0.0475};
    const double wood[] = {0, 0.0365, 0.015, 0.0365, 0.015, 0.0415, 0, 0.0415};
    const double profile[] = {0,      0,     0.5,   0,     0.5,   0.0015, 0.0015, 0.0015,
                              0.0015, 0.035, 0.015, 0.035, 0.015, 0.0365, 0,      0.0365};
    /* A point in each of those and in the insulation, and the conductivity in W/(m K). */
    const double materials[4][3] = {{0.25, 0.045, 1.15}, {0.01, 0.04, 0.12}, {0.25, 0.001, 230}, {0.25, 0.02, 0.029}};
    const int64_t outside = 2, inside = 8; /* the top of the concrete, and the bottom of the profile */
    const double coldest[] = {0, 0};
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_problem *problem;
    igabem_solution *solution;
    double heat, temperature;

    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_polyline(sketch, 4, concrete, NULL, 1));
    TRY(igabem_sketch_add_polyline(sketch, 4, wood, NULL, 1));
    TRY(igabem_sketch_add_polyline(sketch, 8, profile, NULL, 1));
    TRY(igabem_sketch_add_line(sketch, 0.5, 0.0015, 0.5, 0.0415));
    TRY(igabem_geometry_arrange(NULL, sketch, 0, &geometry));
    TRY(igabem_problem_diffusion(geometry, &problem));
    for (int i = 0; i < 4; i++) {
        int64_t region;
        TRY(igabem_geometry_region_at(geometry, materials[i][0], materials[i][1], &region));
        TRY(igabem_problem_set_material(problem, 1, &region, materials[i][2]));
    }
    /* Air at 0 C and at 20 C, behind surface resistances in m^2 K/W. The sides are insulated. */
    TRY(igabem_problem_set_robin(problem, 1, &outside, 1 / 0.06, 0, NULL, NULL));
    TRY(igabem_problem_set_robin(problem, 1, &inside, 1 / 0.11, 20 / 0.11, NULL, NULL));
    TRY(igabem_adapt(problem, NULL, NULL, &solution));

    TRY(igabem_solution_flux(solution, 1, &inside, &heat));
    TRY(igabem_solution_potential(solution, 1, coldest, &temperature, NULL));
    printf("heat flow %.4f W/m, inner surface down to %.2f C\n", heat, temperature);

    igabem_solution_free(solution);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return EXIT_SUCCESS;
}
