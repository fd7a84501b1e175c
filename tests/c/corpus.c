/* Real drawings, from the folder that IGABEM_DXF_CORPUS names. Its expected.csv has a row for each. */
#include "check.h"

enum { SKIPPED = 77 };

static const char *folder;

static igabem_status load(const char *name, const char *layers, double gap, igabem_geometry **geometry) {
    char path[1024];
    igabem_sketch *sketch = new_sketch();
    snprintf(path, sizeof path, "%s/%s", folder, name);
    TRY(igabem_sketch_read_dxf(sketch, path, layers));
    igabem_status status = igabem_geometry_new(NULL, sketch, gap, geometry);
    igabem_sketch_free(sketch);
    return status;
}

/* With u = x on the boundary the energy is the area, and the potential is x. */
static void check_solution(const char *name, const igabem_geometry *geometry, int single_layer) {
    double area, bounds[4], xy[400][2], u[400], domain[400];
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    int64_t unknowns, inside = 0;
    TRY(igabem_geometry_measure(geometry, NULL, &area, bounds));
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
    igabem_solution *solution = adapt_to(problem, 1e-6);
    TRY(igabem_solution_counts(solution, &unknowns, NULL, NULL));
    printf("%s: %lld unknowns\n", name, (long long)unknowns);
    CLOSE(energy_of(solution), area, 1e-10);
    for (int i = 0; i < 800; i++)
        xy[i / 2][i % 2] = bounds[i % 2] + uniform_random() * (bounds[2 + i % 2] - bounds[i % 2]);
    TRY(igabem_solution_potential(solution, 400, xy[0], domain, NULL));
    for (int i = 0; i < 400; i++)
        if (!isnan(domain[i]) && ++inside) NEAR(domain[i], xy[i][0], 1e-6 * sqrt(area));
    CHECK(inside > 0, "%s: no point has a potential", name);
    NEAR(inside / 400.0, area / (bounds[2] - bounds[0]) / (bounds[3] - bounds[1]), 0.1);
    igabem_solution_free(solution);
    igabem_problem_free(problem);
    if (!single_layer) return;

    igabem_space *space;
    igabem_options *options = with_tolerance(1e-8);
    TRY(igabem_problem_single_layer(geometry, NULL, NULL, abscissa, NULL, &problem));
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 4, &space));
    TRY(igabem_adapt(problem, space, options, &solution));
    TRY(igabem_solution_potential(solution, 400, xy[0], u, NULL));
    for (int i = 0; i < 400; i++) NEAR(u[i], isnan(domain[i]) ? 0 : xy[i][0], 1e-8 * sqrt(area));
    igabem_solution_free(solution);
    igabem_options_free(options);
    igabem_space_free(space);
    igabem_problem_free(problem);
}

static void every_drawing_gets_its_verdict_and_measures(void) {
    char line[2048], name[100];
    snprintf(line, sizeof line, "%s/expected.csv", folder);
    FILE *table = fopen(line, "r");
    int rows = 0;
    while (table && fgets(line, sizeof line, table)) {
        long long closed, open;
        double length, area, gap, centroid[2], own_length, own_area, own_centroid[2];
        int64_t own_closed, own_open;
        igabem_geometry *geometry;
        int fields = sscanf(line, "%99[^,],valid,%lld,%lld,%lf,%lf,%lf", name, &closed, &open, &length, &area, &gap);
        if (!strstr(name, ".dxf")) continue;
        rows++;
        if (fields < 6) {
            const char *words = strstr(line, "T-junctions") ? "T-junction"
                                : strstr(line, "branching") ? "branch"
                                                            : "cross";
            FAILS(load(name, NULL, 0, &geometry), IGABEM_ERROR_GEOMETRY, words);
            printf("%s: %s\n", name, igabem_last_error());
            continue;
        }
        TRY(load(name, NULL, gap > 0.01 ? 0.1 : 0, &geometry));
        TRY(igabem_geometry_counts(geometry, NULL, &own_closed, &own_open));
        TRY(igabem_geometry_measure(geometry, &own_length, &own_area, NULL));
        TRY(igabem_geometry_centroid(geometry, own_centroid));
        NEAR(sscanf(strstr(line, "centroid of the curves"), "centroid of the curves (%lf %lf", centroid, centroid + 1),
             2, 0);
        CHECK(own_closed == closed && own_open == open, "%s: %d closed, %d open", name, (int)own_closed, (int)own_open);
        /* The table has nine digits, and does not count the gaps. */
        NEAR(own_length, length, 1e-8 * length + (gap > 0.01 ? 2 : 200) * gap);
        NEAR(own_area, area, 1e-8 * area + gap * length / 4);
        for (int k = 0; k < 2; k++) NEAR(own_centroid[k], centroid[k], 1e-8 * length + gap);
        if (!open) check_solution(name, geometry, strstr(name, "wrench") || strstr(name, "rational_tree"));
        igabem_geometry_free(geometry);
    }
    CHECK(rows > 0, "%s has no table of drawings", folder);
    if (table) fclose(table);
}

int main(int argc, char **argv) {
    if (!(folder = getenv("IGABEM_DXF_CORPUS"))) return SKIPPED;
    RUN(every_drawing_gets_its_verdict_and_measures);
    return failures != 0;
}
