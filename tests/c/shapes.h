/* Geometries and meshes that the tests of the fast solver share with the benchmark. */
#ifndef SHAPES_H
#define SHAPES_H

#include "check.h"

DATUM(wave, exp(3 * x) * cos(3 * y))

static inline igabem_geometry *finish_in(const igabem_context *context, igabem_sketch *sketch) {
    igabem_geometry *geometry;
    TRY(igabem_geometry_new(context, sketch, -1, &geometry));
    igabem_sketch_free(sketch);
    return geometry;
}

static inline igabem_geometry *ellipse(const igabem_context *context) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_ellipse(sketch, 0, 0, 0.3, 0, 2.0 / 3, 0, 2 * PI));
    return finish_in(context, sketch);
}

/* Circles and squares on a grid, with sizes that differ by a factor of up to 1e5. */
static inline igabem_geometry *islands(const igabem_context *context, int count) {
    igabem_sketch *sketch = new_sketch();
    int side = (int)ceil(sqrt(count));
    for (int i = 0; i < count; i++) {
        double x = 0.5 * (i % side) / side, y = 0.5 * (i / side) / side;
        double size = 0.22 / side * pow(1e-5, pow(fmod(0.6180339887 * i, 1), 2));
        if (i % 3) add_circle(sketch, x, y, size);
        else add_box(sketch, x - size, y - size, x + size, y + size);
    }
    return finish_in(context, sketch);
}

/* A NURBS space, refined uniformly while that keeps it within about `unknowns`, and then in part. */
static inline igabem_space *space_with(const igabem_geometry *geometry, int32_t degree, int64_t unknowns) {
    igabem_space *space;
    int64_t dimension, elements;
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, degree, &space));
    for (;; refine(&space, NULL)) {
        TRY(igabem_space_counts(space, &dimension, NULL, &elements));
        if (dimension + elements > unknowns) break;
    }
    if (dimension < unknowns) {
        int64_t count = unknowns - dimension + 1, *nodes = malloc(count * sizeof *nodes);
        igabem_marking *marking;
        for (int64_t node = 0; node < count; node++) nodes[node] = node;
        TRY(igabem_marking_new(space, count, nodes, &marking));
        refine(&space, marking);
        free(nodes);
    }
    return space;
}

/* A square with a corner at the origin, whose mesh is graded toward it down to 1e-25. */
static inline igabem_space *graded_square(const igabem_context *context, int64_t unknowns, igabem_geometry **geometry) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 0.5, 0.5);
    *geometry = finish_in(context, sketch);
    igabem_space *space = space_with(*geometry, 2, 12);
    for (int level = 0; level < 83; level++) refine_at(&space, 0, 0);
    while (2 * dimension_of(space) <= 1.5 * unknowns) refine(&space, NULL);
    return space;
}

#endif
