/* Healing and checking sketches, and reading small drawings that are written here. */
#include "check.h"

/* Writes a drawing whose groups are separated by spaces, and reads it. */
static igabem_status read_text(igabem_sketch *sketch, const char *tables, const char *blocks, const char *entities,
                               const char *newline, const char *layers) {
    char text[4000];
    snprintf(text, sizeof text,
             "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 TABLES %s 0 ENDSEC "
             "0 SECTION 2 BLOCKS %s 0 ENDSEC 0 SECTION 2 ENTITIES %s",
             tables, blocks, entities);
    char path[64];
    /* Two runs of this program may share a folder. */
    snprintf(path, sizeof path, "drawing-%p.dxf", (void *)sketch);
    FILE *file = fopen(path, "wb");
    for (char *word = strtok(text, " "); word; word = strtok(NULL, " ")) fprintf(file, "%s%s", word, newline);
    fclose(file);
    igabem_status status = igabem_sketch_read_dxf(sketch, path, layers);
    remove(path);
    return status;
}

#define END " 0 ENDSEC 0 EOF"

static void check_drawing(const char *blocks, const char *entities, double length, double area, double x, double y) {
    const char *newlines[] = {"\n", "\r\n", "\r"};
    for (int i = 0; i < 3; i++) {
        igabem_sketch *sketch = new_sketch();
        double own_length, own_area, centroid[2];
        TRY(read_text(sketch, "", blocks, entities, newlines[i], NULL));
        igabem_geometry *geometry = finish(sketch);
        TRY(igabem_geometry_measure(geometry, &own_length, &own_area, NULL));
        TRY(igabem_geometry_centroid(geometry, centroid));
        CHECK(fabs(own_length - length) + fabs(own_area - area) + hypot(centroid[0] - x, centroid[1] - y) < 1e-12,
              "%s: %.14g %.14g (%.14g, %.14g)", entities, own_length, own_area, centroid[0], centroid[1]);
        igabem_geometry_free(geometry);
    }
}

static void each_entity_has_its_exact_shape(void) {
    check_drawing("", "0 TEXT 10 0 20 0 1 note 0 CIRCLE 10 3 20 1 40 2 230 -1" END, 4 * PI, 4 * PI, -3, 1);
    check_drawing("", "0 LINE 10 -1 20 0 11 1 21 0 0 ARC 10 0 20 0 40 1 50 0 51 180" END, 2 + PI, PI / 2, 0,
                  2 / (2 + PI));
    check_drawing("", "0 ELLIPSE 10 1 20 2 11 0 21 3 40 1 41 0 42 6.28318531" END, 6 * PI, 9 * PI, 1, 2);
    check_drawing("", "0 LWPOLYLINE 70 1 10 -1 20 0 10 1 20 0 42 -1" END, 2 + PI, PI / 2, 0, -2 / (2 + PI));
    check_drawing("", "0 POLYLINE 70 1 0 VERTEX 10 0 20 0 42 1 0 VERTEX 10 2 20 0 42 1 0 SEQEND" END, 2 * PI, PI, 1, 0);
    check_drawing(
        "",
        "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 0.7071067811865476 41 1 10 1 20 0 10 1 20 1 10 0 20 1" END,
        PI / 2, 0, 2 / PI, 2 / PI);
    check_drawing("", "0 SPLINE 71 3 11 0 21 0 11 3 21 4 11 9 21 12" END, 15, 0, 4.5, 6);
    check_drawing("", "0 ARC 10 0 20 0 40 1 50 152.2 51 512.2" END "\x1a\x1a", 2 * PI, PI, 0, 0);
    check_drawing("", "0 SPLINE 70 3 71 1 40 0 40 1 40 2 40 3 40 4 10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2" END, 8, 4,
                  1, 1);
    check_drawing("", "0 SPLINE 71 1 40 0 40 0 40 1 40 0.999999999999999 10 0 20 0 10 2 20 0" END, 2, 0, 1, 0);
    check_drawing("0 BLOCK 2 Masse 0 CIRCLE 10 0 20 0 40 1 0 ENDBLK 0 BLOCK 2 Ma\xc3\x9f"
                  "e 0 CIRCLE 10 0 20 0 40 2 0 ENDBLK",
                  "0 INSERT 2 MASSE" END, 2 * PI, PI, 0, 0);
    check_drawing("0 BLOCK 2 Dot 10 1 20 0 0 CIRCLE 10 2 20 0 40 0.25 0 ENDBLK",
                  "0 INSERT 2 DOT 10 0 20 10 41 -2 42 2 50 90 70 3 44 5" END, 3 * PI, 0.75 * PI, 0, 13);
}

static double area_of(const char *entities) {
    igabem_sketch *sketch = new_sketch();
    double area;
    TRY(read_text(sketch, "", "", entities, "\n", NULL));
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_geometry_measure(geometry, NULL, &area, NULL));
    igabem_geometry_free(geometry);
    return area;
}

#define FITS "0 SPLINE 70 1 11 0 21 0 11 4 21 0 11 5 21 3 11 2 21 5 "

static void a_closed_spline_is_the_same_however_it_is_written(void) {
    CLOSE(area_of(FITS "11 -1e-12 21 -1e-12" END), area_of(FITS END), 1e-11);
    CLOSE(area_of(FITS "12 1 22 0 13 0 23 -1" END),
          area_of("0 SPLINE 11 0 21 0 11 4 21 0 11 5 21 3 11 2 21 5 11 0 21 0 12 1 22 0 13 0 23 -1" END), 1e-13);
    /* The quadratic B-spline of a square fills five sixths of it. */
    CLOSE(area_of("0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 10 0 20 0 10 1 20 0 10 1 20 1 10 0 20 1" END), 5.0 / 6,
          1e-14);
}

static void layers_are_chosen_and_hidden_ones_left_out(void) {
    const char *tables = "0 LAYER 2 Off 62 -7 0 LAYER 2 Cut 62 7";
    const char *entities =
        "0 CIRCLE 8 Cut 10 0 20 0 40 3 0 CIRCLE 8 Off 10 0 20 0 40 2 0 CIRCLE 8 Cut 67 1 10 0 20 0 40 9 "
        "0 CIRCLE 8 Hole 10 0 20 0 40 1 0 HELIX 8 Other 0 INSERT 8 Title 2 Absent" END;
    igabem_sketch *sketch = new_sketch();
    int64_t count, curve, parent, depth;
    double metres, distance;
    char name[8];
    FAILS(read_text(sketch, tables, "", entities, "\n", NULL), IGABEM_ERROR_FILE, "HELIX");
    FAILS(read_text(sketch, tables, "", entities, "\n", "off"), IGABEM_ERROR_ARGUMENT, "hidden");
    TRY(read_text(sketch, tables, "", entities, "\n", "CUT, hole"));
    TRY(igabem_sketch_unit(sketch, NULL, &metres));
    NEAR(metres, 1e-3, 0);
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_geometry_layer_curves(geometry, "HOLE", 1, &curve, &count));
    TRY(igabem_geometry_curve_layer(geometry, 1, sizeof name, name, NULL));
    TRY(igabem_geometry_component(geometry, 1, NULL, &parent, &depth));
    CHECK(curve == 1 && count == 1 && !strcmp(name, "Hole") && parent == 0 && depth == 1, "the hole");
    TRY(igabem_geometry_nearest(geometry, 1.5, 2, &curve, NULL, &distance));
    NEAR(curve + distance, 0.5, 1e-14);
    igabem_geometry_free(geometry);
}

static void a_broken_file_is_an_error_that_leaves_the_sketch_alone(void) {
    igabem_sketch *sketch = new_sketch();
    int64_t count;
    FAILS(read_text(sketch, "", "", "0 CIRCLE 10 0 20 0 40 1 0 CIRCLE 10 5", "\n", NULL), IGABEM_ERROR_FILE,
          "truncated");
    FAILS(read_text(sketch, "", "", "0 CIRCLE 10 0 20 0 40 1,5,0" END, "\n", NULL), IGABEM_ERROR_FILE, "1,5,0");
    FAILS(read_text(sketch, "", "", "0 LINE 10 0 20 0 11 1 21 0 31 1" END, "\n", NULL), IGABEM_ERROR_GEOMETRY,
          "not flat");
    FAILS(read_text(sketch, "", "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A" END, "\n", NULL), IGABEM_ERROR_FILE,
          "itself");
    FAILS(read_text(sketch, "", "0 BLOCK 2 A 0 ENDBLK", "0 INSERT 2 A 70 30000 71 30000" END, "\n", NULL),
          IGABEM_ERROR_LIMIT, "expand");
    FAILS(read_text(sketch, "", "0 BLOCK 2 A 0 SPLINE 11 0 21 0 11 1 21 0 31 2 11 3 21 0 0 ENDBLK",
                    "0 INSERT 2 A 220 1 230 0" END, "\n", NULL),
          IGABEM_ERROR_GEOMETRY, "not flat");
    FAILS(igabem_sketch_read_dxf(sketch, "missing.dxf", NULL), IGABEM_ERROR_FILE, "missing.dxf");
    TRY(igabem_sketch_curve_count(sketch, &count));
    NEAR(count, 0, 0);
    igabem_sketch_free(sketch);
}

static void a_soup_of_pieces_is_healed_and_reported(void) {
    const double lines[][4] = {{1, 1, 0, 1}, {0, 0, 1, 0}, {0, 1e-6, 0, 1},
                               {1, 0, 0, 0}, {1, 1, 1, 0}, {0.5, 0.5, 0.5, 0.5}};
    igabem_sketch *sketch = new_sketch();
    for (int i = 0; i < COUNT(lines); i++)
        TRY(igabem_sketch_add_line(sketch, lines[i][0], lines[i][1], lines[i][2], lines[i][3]));
    igabem_geometry *geometry = finish(sketch);
    int64_t closed, count, curves[4], component;
    int32_t kinds[3];
    double normal[2], gaps[3];
    TRY(igabem_geometry_counts(geometry, &count, &closed, NULL));
    CHECK(count == 6 && closed == 1, "%d closed", (int)closed);
    TRY(igabem_geometry_repair_count(geometry, &count));
    TRY(igabem_geometry_repairs(geometry, 3, kinds, curves, NULL, NULL, gaps));
    CHECK(count == 3 && kinds[0] == IGABEM_REPAIR_ZERO_LENGTH && curves[0] == 5, "the point");
    CHECK(kinds[1] == IGABEM_REPAIR_DUPLICATE && curves[1] == 3 && kinds[2] == IGABEM_REPAIR_JOINED && gaps[2] == 1e-6,
          "the rest");
    TRY(igabem_geometry_curve(geometry, 3, &component, NULL));
    TRY(igabem_geometry_component_curves(geometry, 0, 4, curves, &count));
    CHECK(component == -1 && count == 4 && curves[1] == 2 && curves[3] == 4, "the chain");
    TRY(igabem_geometry_evaluate(geometry, 4, 1, (const double[]){0.5}, NULL, normal));
    NEAR(normal[0], 1, 1e-15);
    igabem_geometry_free(geometry);
}

static void contacts_are_refused_and_near_misses_are_not(void) {
    const struct {
        double x0, y0, x1, y1;
        const char *words;
    } cases[] = {{0.5, -1, 0.5, 0.5, "curves 0 and 4 cross or touch at (0.5"},
                 {0.5, 0, 0.5, 0.5, "T-junction"},
                 {0.2, 0, 0.7, 0, "overlap"},
                 {1, 1, 2, 2, "branch"},
                 {0.2, 1e-8, 0.7, 1e-8, NULL}};
    for (int i = 0; i < COUNT(cases); i++) {
        igabem_sketch *sketch = new_sketch();
        igabem_geometry *geometry;
        add_box(sketch, 0, 0, 1, 1);
        TRY(igabem_sketch_add_line(sketch, cases[i].x0, cases[i].y0, cases[i].x1, cases[i].y1));
        if (cases[i].words)
            FAILS(igabem_geometry_new(NULL, sketch, 0, &geometry), IGABEM_ERROR_GEOMETRY, cases[i].words);
        else TRY(igabem_geometry_new(NULL, sketch, 0, &geometry));
        igabem_geometry_free(geometry), igabem_sketch_free(sketch);
    }
    igabem_sketch *loop = new_sketch();
    igabem_geometry *geometry;
    TRY(igabem_sketch_add_arc(loop, 9, 9, 1, 0, 6.2832));
    TRY(igabem_sketch_add_homogeneous(loop, 3, 4, (const double[]){0, 0, 1, 6, 4, 2, -4, 4, 2, 1, 0, 1}, 6,
                                      (const double[]){0, 0, 0, 1, 1, 1}));
    FAILS(igabem_geometry_new(NULL, loop, 0, &geometry), IGABEM_ERROR_GEOMETRY, "itself");
    igabem_sketch_free(loop);
}

int main(int argc, char **argv) {
    RUN(each_entity_has_its_exact_shape);
    RUN(a_closed_spline_is_the_same_however_it_is_written);
    RUN(layers_are_chosen_and_hidden_ones_left_out);
    RUN(a_broken_file_is_an_error_that_leaves_the_sketch_alone);
    RUN(a_soup_of_pieces_is_healed_and_reported);
    RUN(contacts_are_refused_and_near_misses_are_not);
    return failures != 0;
}
