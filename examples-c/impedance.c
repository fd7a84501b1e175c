/* The impedance of a square coaxial line: a 2 mm core in a 4 mm shield, filled with PTFE. */
#include <math.h>

#include "try.h"

int main(void) {
    const double shield[] = {-2, -2, 2, -2, 2, 2, -2, 2}, core[] = {-1, -1, 1, -1, 1, 1, -1, 1};
    const int64_t conductor[] = {0, 0, 0, 0, 1, 1, 1, 1}; /* one entry for each side */
    const double vacuum_permittivity = 8.8541878188e-12, light_speed = 299792458, relative_permittivity = 2.1;
    igabem_sketch *sketch;
    igabem_geometry *geometry;
    igabem_options *options;
    double matrix[4];

    TRY(igabem_sketch_new(&sketch));
    TRY(igabem_sketch_add_polyline(sketch, 4, shield, NULL, 1));
    TRY(igabem_sketch_add_polyline(sketch, 4, core, NULL, 1));
    TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));
    TRY(igabem_options_new(&options));
    TRY(igabem_options_set_tolerance(options, 1e-9));
    TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, 8, conductor, options, 2, matrix));

    /* In two dimensions the matrix has no unit, so the drawing's unit does not matter. */
    double farads_per_metre = vacuum_permittivity * relative_permittivity * matrix[3];
    printf("capacitance %.6f pF/m, impedance %.6f ohm\n", 1e12 * farads_per_metre,
           sqrt(relative_permittivity) / (light_speed * farads_per_metre));

    igabem_options_free(options);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return EXIT_SUCCESS;
}
