/* The exported operators, against their eigenvalues on a circle and Calderón's identities on a part with corners. */
#include "check.h"

static double *matrix_of(const igabem_space *space, int32_t kind, const igabem_space *trial) {
    int64_t rows = dimension_of(space), size = rows * dimension_of(trial ? trial : space);
    double *a = malloc(size * sizeof *a);
    TRY(igabem_space_matrix(space, kind, trial, size, a, rows));
    return a;
}

/* The coefficients of a function that the space holds, by iterating on its values at the collocation points. */
static double *interpolate(const igabem_geometry *geometry, const igabem_space *space,
                           double (*f)(const double *xy, const double *normal)) {
    int64_t n = dimension_of(space), *curve = malloc(n * sizeof *curve), functions[17];
    double *parameter = malloc(n * sizeof *parameter), *x = calloc(n, sizeof *x), values[17], xy[2], normal[2];
    TRY(igabem_space_collocation_points(space, n, NULL, curve, parameter));
    for (int sweep = 0; sweep < 300; sweep++)
        for (int64_t i = 0; i < n; i++) {
            int32_t degree;
            TRY(igabem_space_degree(space, curve[i], &degree));
            TRY(igabem_space_basis(space, curve[i], parameter[i], 17, functions, values));
            TRY(igabem_geometry_evaluate(geometry, curve[i], 1, parameter + i, xy, normal));
            double miss = f(xy, normal);
            for (int k = 0; k <= degree; k++) miss -= values[k] * x[functions[k]];
            x[i] += miss;
        }
    free(curve), free(parameter);
    return x;
}

static double form(const double *a, int64_t rows, int64_t columns, const double *test, const double *trial) {
    double sum = 0;
    for (int64_t k = 0; k < rows * columns; k++) sum += test[k % rows] * a[k] * trial[k / rows];
    return sum;
}

static double unit(const double *xy, const double *normal) { return (void)xy, (void)normal, 1; }
static double plane(const double *xy, const double *normal) { return (void)normal, xy[0]; }
static double plane_flux(const double *xy, const double *normal) { return (void)xy, normal[0]; }

/* On a circle of radius r: V cos = r/2 cos, W cos = cos / 2r, K cos = 0, and K 1 = -1/2. */
static void a_circle_has_its_eigenvalues(void) {
    const double r = 3, square = PI * r * r * r, expected[] = {r / 2 * square, 0, square / (2 * r), square};
    igabem_sketch *sketch = new_sketch();
    igabem_space *space;
    TRY(igabem_sketch_add_arc(sketch, 0, 0, r, 1, -2 * PI));
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, -1, &space));
    for (int level = 0; level < 6; level++) refine(&space, NULL);
    int64_t n = dimension_of(space);
    double *x = interpolate(geometry, space, plane), *ones = interpolate(geometry, space, unit);
    for (int32_t kind = 0; kind < 4; kind++) {
        double *a = matrix_of(space, kind, NULL), of_one[] = {-r * log(r), -0.5, 0, 1};
        NEAR(form(a, n, n, x, x), expected[kind], 5e-13 * square);
        NEAR(form(a, n, n, ones, ones), of_one[kind] * 2 * PI * r, 5e-14 * square);
        free(a);
    }
    free(x), free(ones), igabem_space_free(space), igabem_geometry_free(geometry);
}

/* V phi = (1/2 + K) u and W u = (1/2 - K') phi, for u = x on a polygon with a hole: constants and linears hold both. */
static void calderons_identities_hold_with_two_spaces(void) {
    igabem_sketch *sketch = new_sketch();
    igabem_space *fluxes, *traces;
    TRY(igabem_sketch_add_polyline(sketch, 5, (const double[]){0, 0, 0, 3, 2, 4, 2.5, 2, 5, 1}, NULL, 1));
    add_box(sketch, 0.5, 1, 1.5, 2);
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_space_new(geometry, IGABEM_SPACE_DISCONTINUOUS, 0, &fluxes));
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 1, &traces));
    for (int level = 0; level < 4; level++) refine(&fluxes, NULL), refine(&traces, NULL);
    int64_t m = dimension_of(fluxes), n = dimension_of(traces);
    double *phi = interpolate(geometry, fluxes, plane_flux), *u = interpolate(geometry, traces, plane);
    double *v = matrix_of(fluxes, IGABEM_OPERATOR_SINGLE_LAYER, NULL),
           *w = matrix_of(traces, IGABEM_OPERATOR_HYPERSINGULAR, NULL);
    double *k = matrix_of(fluxes, IGABEM_OPERATOR_DOUBLE_LAYER, traces),
           *mass = matrix_of(fluxes, IGABEM_OPERATOR_MASS, traces);
    double *test = malloc(m * sizeof *test);
    for (int64_t i = 0; i < m; i++) test[i] = uniform_random();
    NEAR(form(v, m, m, test, phi), 0.5 * form(mass, m, n, test, u) + form(k, m, n, test, u), 1e-12);
    NEAR(form(w, n, n, u, u), 0.5 * form(mass, m, n, phi, u) - form(k, m, n, phi, u), 5e-13);

    FAILS(igabem_space_matrix(fluxes, IGABEM_OPERATOR_SINGLE_LAYER, traces, m * n, k, m), IGABEM_ERROR_ARGUMENT,
          "one space");
    FAILS(igabem_space_matrix(fluxes, IGABEM_OPERATOR_HYPERSINGULAR, NULL, m * m, v, m), IGABEM_ERROR_ARGUMENT,
          "degree 1");
    FAILS(igabem_space_matrix(fluxes, IGABEM_OPERATOR_MASS, traces, m * n - 1, k, m), IGABEM_ERROR_ARGUMENT,
          "capacity");
    refine(&traces, NULL);
    FAILS(igabem_space_matrix(fluxes, IGABEM_OPERATOR_MASS, traces, m * n, k, m), IGABEM_ERROR_ARGUMENT,
          "different elements");
    free(phi), free(u), free(v), free(w), free(k), free(mass), free(test);
    igabem_space_free(fluxes), igabem_space_free(traces), igabem_geometry_free(geometry);
}

/* K 1 = -1/2 on any outline, and the slopes of constant functions vanish. */
static void the_double_layer_takes_constant_functions(void) {
    igabem_sketch *sketch = new_sketch();
    igabem_space *space;
    add_box(sketch, 0, 0, 3, 2), add_circle(sketch, 5, 0, 1);
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_space_new(geometry, IGABEM_SPACE_DISCONTINUOUS, 0, &space));
    for (int level = 0; level < 5; level++, refine(&space, NULL)) {
        int64_t n = dimension_of(space);
        double *ones = interpolate(geometry, space, unit), *k = matrix_of(space, IGABEM_OPERATOR_DOUBLE_LAYER, NULL);
        NEAR(form(k, n, n, ones, ones), -5 - PI, 1e-12);
        free(ones), free(k);
    }
    igabem_space_free(space), igabem_geometry_free(geometry);
}

int main(int argc, char **argv) {
    RUN(a_circle_has_its_eigenvalues);
    RUN(calderons_identities_hold_with_two_spaces);
    RUN(the_double_layer_takes_constant_functions);
    return failures != 0;
}
