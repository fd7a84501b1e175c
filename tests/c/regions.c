/* Arranged geometries: known ones, and random ones against what must hold for all.
 * Usage: test_regions [TEST [ARRANGEMENTS [FIRST_SEED]]] */
#include "composites.h"
#include "outlines.h"

static int arrangements = 24, first_seed = 1;

static int64_t region_count(const igabem_geometry *geometry) {
    int64_t count;
    TRY(igabem_geometry_region_count(geometry, &count));
    return count;
}

static int64_t edge_count(const igabem_geometry *geometry) {
    int64_t count;
    TRY(igabem_geometry_edge_count(geometry, &count));
    return count;
}

static double area_of(const igabem_geometry *geometry, int64_t region) {
    double area, xy[2];
    TRY(igabem_geometry_region(geometry, region, &area, xy));
    CHECK(region_at(geometry, xy[0], xy[1]) == region, "region %d lacks its inner point", (int)region);
    return area;
}

static igabem_geometry *arranged(const char *text) {
    igabem_sketch *sketch = new_sketch();
    igabem_geometry *geometry;
    for (statement s; *text;) text = read_statement(text, &s), draw_statement(sketch, &s);
    TRY(igabem_geometry_arrange(NULL, sketch, 0, &geometry));
    igabem_sketch_free(sketch);
    return geometry;
}

static void curves_that_meet_in_every_way_give_their_regions(void) {
    const double lens = 2 * PI / 3 - sqrt(3) / 2;
    const struct {
        const char *text;
        int regions, edges;
        double x, y, area;
    } cases[] = {
        {"box 0 0 2 1; box 0 1 1 2; box 1 1 2 3", 4, 11, 1.5, 2, 2},
        {"circle 0 0 1; circle 1 0 1", 4, 6, 0.5, 0, lens},
        {"circle 0 0 1; circle .5 0 .5; circle -.5 0 .5", 5, 6, 0, 0.8, PI / 4},
        {"box -1 -1 1 1; circle 0 0 1", 6, 12, 0.95, 0.95, 1 - PI / 4},
        {"circle 0 0 1; circle .6 .8 0.3; circle 0 0 1", 4, 6, -0.5, 0, NAN},
        {"circle 0 0 1; arc 0 0 1 .3 2; arc 0 0 1 4 -3", 2, 5, 0, 0, PI},
        {"box 0 0 1 1; line .5 -.000001 .5 .999999; line 2 0 3 0", 3, 8, 0.2, 0.5, 0.5},
        {"line -1 0 4 0; line 0 -1 0 4; line -1 4 4 -1", 2, 9, 1, 1, 4.5},
        {"box 0 0 3 3; box 1 1 2 2; line 0 0 1 1", 3, 9, 0.5, 2, 8},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        igabem_geometry *geometry = arranged(cases[i].text);
        int regions = (int)region_count(geometry), edges = (int)edge_count(geometry);
        CHECK(regions == cases[i].regions && edges == cases[i].edges, "%s: %d regions, %d edges", cases[i].text,
              regions, edges);
        if (!isnan(cases[i].area))
            CLOSE(area_of(geometry, region_at(geometry, cases[i].x, cases[i].y)), cases[i].area, 1e-12);
        igabem_geometry_free(geometry);
    }
}

static void edges_and_enclosed_regions_are_listed(void) {
    igabem_geometry *geometry = arranged("box 0 0 2 1; box 1 1 3 2; circle 1 .5 .2"), *plain;
    int64_t found, regions[4], curves[2], sides[2];
    double ranges[4];
    TRY(igabem_geometry_edge(geometry, 2, sides, 2, curves, ranges, &found));
    CHECK(found == 2 && curves[0] == 2 && curves[1] == 4, "%d curves", (int)found);
    CHECK(sides[0] == region_at(geometry, 1.5, 0.5) && sides[1] == region_at(geometry, 2, 1.5), "its regions");
    for (int i = 0; i < 4; i++) NEAR(ranges[i], i == 1 || i == 2 ? 0.5 : 0, 1e-15);
    TRY(igabem_geometry_regions_within(geometry, 5, (const int64_t[]){0, 1, 2, 3, 8}, 4, regions, &found));
    CHECK(found == 1 && regions[0] == sides[0], "%d regions", (int)found);
    FAILS(igabem_geometry_regions_within(geometry, CURVE(0), 4, regions, NULL), IGABEM_ERROR_ARGUMENT, "closed loops");
    FAILS(igabem_geometry_edge(geometry, 99, NULL, 0, NULL, NULL, NULL), IGABEM_ERROR_ARGUMENT, "edge 99");
    CHECK(area_of(geometry, 0) == INFINITY, "the unbounded region");
    igabem_geometry_free(geometry);

    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_read_dxf(sketch, SOURCE_DIR "/tests/drawings/twins.dxf", NULL));
    TRY(igabem_geometry_arrange(NULL, sketch, 0, &geometry));
    TRY(igabem_geometry_layer_regions(geometry, "core", 4, regions, &found));
    CHECK(found == 1 && region_count(geometry) == 2, "%d regions on the layer", (int)found);
    TRY(igabem_geometry_regions_on_layers(geometry, 1, (const char *[]){"core"}, 4, regions, &found));
    CHECK(found == 1 && regions[0] == 1, "%d regions on the named layer", (int)found);
    add_box(sketch, -1e3, -1e3, 1e3, 1e3), add_box(sketch, 0, -2e3, 2e3, 0);
    FAILS(igabem_geometry_new(NULL, sketch, 0, &plain), IGABEM_ERROR_GEOMETRY, "igabem_geometry_arrange");
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
}

/* A box of 8 by 8 with shapes in it. Most lie on a grid, so that they touch and overlap. */
typedef struct {
    int count;
    struct {
        int kind;
        double x[6], k[3];
    } shapes[6];
} scene;

enum { RECTANGLE, DISC, SEGMENT, ELLIPSE, LOOP, KINDS };

static scene random_scene(int number) {
    seed = 7919u * (uint64_t)number;
    among(2);
    scene s = {.count = 2 + among(4)};
    for (int i = 0; i < s.count; i++) {
        double *x = s.shapes[i].x, *k = s.shapes[i].k;
        int is_free = among(3) == 0;
        s.shapes[i].kind = among(2) ? among(2) : among(KINDS);
        for (int j = 0; j < 6; j++) x[j] = is_free ? between(0.2, 7.8) : among(9);
        k[0] = k[2] = exp(between(-1.2, 1.2));
        if (among(4) == 0) k[2] *= between(0.3, 3), k[1] = between(-0.5, 0.5) * sqrt(k[0] * k[2]);
    }
    return s;
}

/* How a scene is drawn: moved, turned and scaled, in either order, and perhaps with one more line. */
typedef struct {
    double complex shift, factor;
    int is_reversed, has_line, is_dual;
} view;

static void add_path(igabem_sketch *sketch, view v, int count, const double complex *z, int is_closed, int is_spline) {
    double xy[12];
    for (int i = 0; i < count; i++)
        xy[2 * i] = creal(v.shift + v.factor * z[i]), xy[2 * i + 1] = cimag(v.shift + v.factor * z[i]);
    if (is_spline) TRY(igabem_sketch_add_nurbs(sketch, 3, 4, xy, NULL, 8, (const double[]){0, 0, 0, 0, 1, 1, 1, 1}));
    else TRY(igabem_sketch_add_polyline(sketch, count, xy, NULL, is_closed));
}

static double radius_of(const double *x) {
    return fmin(fmin(fmin(x[0], 8 - x[0]), fmin(x[1], 8 - x[1])), 1 + x[2] / 4);
}

static const double GAP = 1.13e-4;

/* The box comes first. */
static igabem_geometry *draw_scene(const scene *s, view v) {
    igabem_sketch *sketch = new_sketch();
    igabem_geometry *geometry;
    add_path(sketch, v, 4, (const double complex[]){0, 8, 8 + 8 * I, 8 * I}, 1, 0);
    for (int n = 0; n < s->count; n++) {
        const int i = v.is_reversed ? s->count - 1 - n : n, kind = s->shapes[i].kind;
        const double *x = s->shapes[i].x, radius = radius_of(x) * cabs(v.factor);
        const double complex a = x[0] + I * x[1], b = x[2] + I * x[3], centre = v.shift + v.factor * a,
                             axis = radius * cexp(I * (x[3] + carg(v.factor)));
        if (kind == RECTANGLE && x[0] != x[2] && x[1] != x[3])
            add_path(sketch, v, 4, (const double complex[]){a, x[2] + I * x[1], b, x[0] + I * x[3]}, 1, 0);
        if (kind == DISC && radius > 0) add_circle(sketch, creal(centre), cimag(centre), radius);
        if (kind == SEGMENT && a != b) add_path(sketch, v, 2, (const double complex[]){a, b}, 0, 0);
        if (kind == ELLIPSE && radius > 0)
            TRY(igabem_sketch_add_ellipse(sketch, creal(centre), cimag(centre), creal(axis), cimag(axis), 0.6, 0,
                                          2 * PI));
        if (kind == LOOP)
            add_path(sketch, v, 4,
                     (const double complex[]){x[0] / 3, 8 + I * (4 + x[1] / 2), I * (4 + x[2] / 2), 8 - x[3] / 3}, 0,
                     1);
    }
    if (v.has_line) add_path(sketch, v, 2, (const double complex[]){2.618 * I, 8 + 5.437 * I}, 0, 0);
    /* The default gap would grow with the bounds of a turned scene. */
    TRY(igabem_geometry_arrange(NULL, sketch, GAP * cabs(v.factor), &geometry));
    igabem_sketch_free(sketch);
    return geometry;
}

static int holds_point(const scene *s, int i, double complex z) {
    const double *x = s->shapes[i].x;
    double complex step = z - (x[0] + I * x[1]), along = step * cexp(-I * x[3]);
    switch (s->shapes[i].kind) {
    case RECTANGLE:
        return (creal(z) - x[0]) * (creal(z) - x[2]) < 0 && (cimag(z) - x[1]) * (cimag(z) - x[3]) < 0;
    case DISC:
        return cabs(step) < radius_of(x);
    case ELLIPSE:
        return hypot(creal(along), cimag(along) / 0.6) < radius_of(x);
    default:
        return 0;
    }
}

static double complex inner_point(const igabem_geometry *geometry, view v, int64_t region) {
    double xy[2];
    TRY(igabem_geometry_region(geometry, region, NULL, xy));
    return (xy[0] + I * xy[1] - v.shift) / v.factor;
}

/* From left to right, or in the dual from bottom to top with k over its determinant. NaN if it says that it fell short.
 */
static double conductance(const scene *s, view v, double tolerance) {
    igabem_geometry *geometry = draw_scene(s, v);
    igabem_problem *problem;
    igabem_solution *solution;
    igabem_options *options = with_tolerance(tolerance);
    TRY(igabem_problem_diffusion(geometry, &problem));
    for (int64_t region = 1; region < region_count(geometry); region++) {
        const double *k = (const double[]){1, 0, 1};
        for (int i = 0; i < s->count; i++) k = holds_point(s, i, inner_point(geometry, v, region)) ? s->shapes[i].k : k;
        double unit = v.is_dual ? k[0] * k[2] - k[1] * k[1] : 1, mean = (k[0] + k[2]) / 2 / unit;
        double complex lean = ((k[0] - k[2]) / 2 + I * k[1]) * v.factor / conj(v.factor) / unit;
        TRY(igabem_problem_set_anisotropic(problem, 1, &region, mean + creal(lean), cimag(lean), mean - creal(lean)));
    }
    TRY(igabem_problem_set_dirichlet(problem, CURVE(v.is_dual ? 0 : 3), 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(v.is_dual ? 2 : 1), 1, NULL, NULL));
    TRY(igabem_options_want_energy(options));
    igabem_status status = igabem_adapt(problem, NULL, options, &solution);
    if (status) printf("%s\n", igabem_last_error());
    double energy = status ? NAN : energy_of(solution);
    igabem_solution_free(solution);
    igabem_options_free(options);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    return energy;
}

static const view PLAIN_VIEW = {.factor = 1};

static view another_view(void) {
    double scale = exp(between(-7, 7));
    return (view){.factor = scale * cexp(I * between(0, 7)),
                  .shift = scale * (between(-50, 50) + I * between(-50, 50)),
                  .is_reversed = 1};
}

/* The sum of the distances that healing closed. */
static double healed(const igabem_geometry *geometry) {
    int64_t count;
    double distances[100], sum = 0;
    TRY(igabem_geometry_repair_count(geometry, &count));
    TRY(igabem_geometry_repairs(geometry, COUNT(distances), NULL, NULL, NULL, NULL, distances));
    while (count > 0) sum += distances[--count];
    return sum;
}

/* Vertices less edges plus regions, less the connected sets of edges. */
static int euler_characteristic(const igabem_geometry *geometry) {
    static double ends[4000][2];
    static int roots[4000];
    int edges = (int)edge_count(geometry), vertices = 0, sets = 0;
    const double near = 1e-7 + fmin(1.01 * healed(geometry), 1.2e-4);
    for (int edge = 0; edge < edges; edge++) {
        int64_t curves[8];
        double ranges[16], xy[2][2];
        int at[2];
        TRY(igabem_geometry_edge(geometry, edge, NULL, 8, curves, ranges, NULL));
        TRY(igabem_geometry_evaluate(geometry, curves[0], 2, ranges, xy[0], NULL));
        for (int k = 0; k < 2; k++) {
            for (at[k] = 0; at[k] < vertices && hypot(ends[at[k]][0] - xy[k][0], ends[at[k]][1] - xy[k][1]) > near;)
                at[k]++;
            if (at[k] == vertices)
                memcpy(ends[vertices], xy[k], sizeof xy[k]), roots[vertices] = vertices, vertices++, sets++;
            while (roots[at[k]] != at[k]) at[k] = roots[at[k]];
        }
        sets -= at[0] != at[1];
        roots[at[0]] = at[1];
    }
    return vertices - edges + (int)region_count(geometry) - sets;
}

/* A curve that crosses another by less than the gap may cut off a sliver, or may touch it. */
static int regions_but_slivers(const igabem_geometry *geometry, view v) {
    int count = 0;
    for (int64_t region = 1; region < region_count(geometry); region++)
        count += area_of(geometry, region) > 1e-5 * pow(cabs(v.factor), 2);
    return count;
}

static void areas_sum_up_and_eulers_formula_holds_from_every_view(void) {
    for (int number = first_seed; number < first_seed + 10 * arrangements; number++) {
        scene s = random_scene(number);
        view v = another_view();
        igabem_geometry *plain = draw_scene(&s, PLAIN_VIEW), *other = draw_scene(&s, v);
        double total = 0, first = 0, *x = s.shapes[0].x, disc = PI * pow(radius_of(x), 2);
        CHECK(healed(plain) + healed(other) > 0
                  ? regions_but_slivers(plain, PLAIN_VIEW) == regions_but_slivers(other, v)
                  : region_count(plain) == region_count(other),
              "scene %d: %d and %d regions", number, (int)region_count(plain), (int)region_count(other));
        CHECK(euler_characteristic(plain) == 1, "scene %d", number);
        for (int64_t region = 1; region < region_count(other); region++) {
            double area = area_of(other, region) / pow(cabs(v.factor), 2);
            total += area, first += holds_point(&s, 0, inner_point(other, v, region)) ? area : 0;
        }
        /* A side of the box, which is 8 long, bends toward a curve within the gap, and that must be reported. */
        double bent = 4 * healed(other) / cabs(v.factor);
        double exact[KINDS] = {fabs((x[0] - x[2]) * (x[1] - x[3])), disc, 0, 0.6 * disc};
        CHECK(fabs(total - 64) < 1e-9 + bent && fabs(first - exact[s.shapes[0].kind]) < 1e-3,
              "scene %d: areas of %.12g and %.12g", number, total, first);
        igabem_geometry_free(plain);
        igabem_geometry_free(other);
    }
}

static void check_conductance(int number) {
    scene s = random_scene(number);
    view v = another_view();
    double tolerance = pow(10, -3 - among(3));
    v.has_line = number % 2, v.is_dual = number % 3 > 0;
    double plain = conductance(&s, PLAIN_VIEW, tolerance), other = conductance(&s, v, tolerance);
    double miss = fabs((v.is_dual ? plain * other : plain / other) - 1);
    CHECK(miss <= 2 * tolerance, "scene %d at %g: %.12g and %.12g miss by %.1e", number, tolerance, plain, other, miss);
    fflush(stdout);
}

static void no_view_or_extra_line_changes_the_conductance_and_its_dual_inverts_it(void) {
    for (int number = first_seed; number < first_seed + arrangements; number++) check_conductance(number);
}

/* In these scenes a circle touches a line just beside one of its knots, which is then within the gap of the line. */
static void a_knot_beside_a_touch_stays_where_it_is(void) {
    check_conductance(237), check_conductance(428);
    for (double angle = 1e-7; angle < 0.1; angle *= 3) {
        char text[200];
        snprintf(text, sizeof text, "circle 0 0 2; circle %.17g %.17g 1", cos(angle), sin(angle));
        igabem_geometry *geometry = arranged(text);
        CHECK(region_count(geometry) == 3, "%d regions at %g", (int)region_count(geometry), angle);
        CLOSE(area_of(geometry, region_at(geometry, 1, 0)), PI, 1e-7);
        igabem_geometry_free(geometry);
    }
}

/* An ellipse rests on the insulated side. Turning it so little moves its knot along the side, and hardly changes the field. */
static void a_knot_within_the_gap_of_a_touch_leaves_no_crossing(void) {
    double upright = 0;
    for (double turn = 0; turn < 2e-3; turn = 1.6 * turn + 5e-5) {
        igabem_sketch *sketch = new_sketch();
        igabem_geometry *geometry;
        igabem_problem *problem;
        add_box(sketch, 0, 0, 8, 8);
        TRY(igabem_sketch_add_ellipse(sketch, 4, 0.35, 0.35 * sin(turn), -0.35 * cos(turn), 0.6, 0, 2 * PI));
        TRY(igabem_geometry_arrange(NULL, sketch, 0, &geometry));
        TRY(igabem_problem_diffusion(geometry, &problem));
        TRY(igabem_problem_set_material(problem, 0, NULL, 1));
        TRY(igabem_problem_set_material(problem, CURVE(region_at(geometry, 4, 0.35)), 2));
        TRY(igabem_problem_set_dirichlet(problem, CURVE(3), 0, NULL, NULL));
        TRY(igabem_problem_set_dirichlet(problem, CURVE(1), 1, NULL, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-3);
        if (turn == 0) upright = energy_of(solution);
        CLOSE(energy_of(solution), upright, 1e-5);
        igabem_solution_free(solution), igabem_problem_free(problem);
        igabem_geometry_free(geometry), igabem_sketch_free(sketch);
    }
}

/* In these scenes a rectangle has its corner where its side touches a circle. */
static void a_corner_in_a_cusp_between_materials_is_solved(void) {
    check_conductance(1463), check_conductance(2675), check_conductance(5006);
}

/* The circle's knot is where it comes closest to the left side. */
static void a_curve_that_passes_within_the_gap_at_a_knot_is_joined(void) {
    for (double clearance = 1e-6; clearance < 1e-4; clearance *= 1.7) {
        char text[200];
        snprintf(text, sizeof text, "box 0 0 8 8; circle %.17g 1.0818 1.0818", 1.0818 + clearance);
        igabem_geometry *geometry = arranged(text);
        CHECK(region_count(geometry) == 4, "%d regions at %g", (int)region_count(geometry), clearance);
        igabem_geometry_free(geometry);
    }
}

/* With one material and u = x outside, the energy is the area. That is returned, with the count of bounded regions. */
static double solved_area(const char *folder, const char *name, int *count) {
    char path[2048];
    double area = 0;
    igabem_geometry *geometry;
    igabem_problem *problem;
    igabem_sketch *sketch = new_sketch();
    snprintf(path, sizeof path, "%s/%s", folder, name);
    TRY(igabem_sketch_read_dxf(sketch, path, NULL));
    TRY(igabem_geometry_arrange(NULL, sketch, 0, &geometry));
    *count = (int)region_count(geometry) - 1;
    for (int region = 1; region <= *count; region++) area += area_of(geometry, region);
    TRY(igabem_problem_diffusion(geometry, &problem));
    TRY(igabem_problem_set_material(problem, 0, NULL, 1));
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
    igabem_solution *solution = adapt_to(problem, 1e-3);
    CLOSE(energy_of(solution), area, 1e-5);
    igabem_solution_free(solution);
    igabem_problem_free(problem);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return area;
}

/* The table of the folder that an environment variable names, if it is set. */
static FILE *table_of(const char *folder) {
    char path[2048];
    snprintf(path, sizeof path, "%s/expected.csv", folder ? folder : "");
    FILE *table = folder ? fopen(path, "r") : NULL;
    CHECK(table || !folder, "%s has no table", folder);
    return table;
}

static void real_drawings_give_their_regions_and_solve(void) {
    const char *folder = getenv("IGABEM_REGION_CORPUS");
    char line[2048], name[100];
    int count, found;
    double exact;
    FILE *table = table_of(folder);
    while (table && fgets(line, sizeof line, table)) {
        if (sscanf(line, "%99[^,],%d,%lf", name, &count, &exact) < 3) continue;
        const double area = solved_area(folder, name, &found);
        CLOSE(area, exact, 1e-6);
        CHECK(found == count, "%s has %d regions", name, found);
    }
    if (table) fclose(table);
}

static void drawings_that_are_invalid_as_outlines_solve_as_regions(void) {
    const char *folder = getenv("IGABEM_DXF_CORPUS");
    char line[2048], name[100], verdict[8];
    int found;
    FILE *table = table_of(folder);
    while (table && fgets(line, sizeof line, table))
        if (sscanf(line, "%99[^,],%7s", name, verdict) == 2 && strcmp(verdict, "invalid") == 0)
            CHECK(solved_area(folder, name, &found) > 0 && found > 1, "%s has no regions", name);
    if (table) fclose(table);
}

int main(int argc, char **argv) {
    if (argc > 2) arrangements = atoi(argv[2]);
    if (argc > 3) first_seed = atoi(argv[3]);
    RUN(curves_that_meet_in_every_way_give_their_regions);
    RUN(edges_and_enclosed_regions_are_listed);
    RUN(areas_sum_up_and_eulers_formula_holds_from_every_view);
    RUN(no_view_or_extra_line_changes_the_conductance_and_its_dual_inverts_it);
    RUN(a_knot_beside_a_touch_stays_where_it_is);
    RUN(a_knot_within_the_gap_of_a_touch_leaves_no_crossing);
    RUN(a_corner_in_a_cusp_between_materials_is_solved);
    RUN(a_curve_that_passes_within_the_gap_at_a_knot_is_joined);
    RUN(real_drawings_give_their_regions_and_solve);
    RUN(drawings_that_are_invalid_as_outlines_solve_as_regions);
    return failures != 0;
}
