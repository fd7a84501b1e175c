/* Healing and checking sketches, and reading small drawings: those of tests/drawings, and some written here. */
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
    NEAR(curve, 0, 0);
    NEAR(distance, 0.5, 1e-14);
    igabem_geometry_free(geometry);
}

static void check_measures(igabem_sketch *sketch, const char *name, double length, double area) {
    double own_length, own_area;
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_geometry_measure(geometry, &own_length, &own_area, NULL));
    CHECK(fabs(own_length - length) + fabs(own_area - area) < 1e-12, "%s: %.15g %.15g", name, own_length, own_area);
    igabem_geometry_free(geometry);
}

#define DRAWINGS SOURCE_DIR "/tests/drawings/"

/* Most are a 10 by 6 plate. The holes of the two spline_frame files are bounded by parabolas. */
static void each_awkward_drawing_has_its_length_and_area(void) {
    const struct {
        const char *name, *layers;
        double length, area;
    } rows[] = {
        {"layer_comma", "0,5mm", 32, 60},
        {"layer_comma_ambiguous", "1,2", 12, 9},
        {"layer_comma_ambiguous", "2,1", 12, 5},
        {"block_entity_67", NULL, 32 + 2 * PI, 60 - PI},
        {"spline_frame_open", NULL, 34 + sqrt(5) + asinh(2) / 2, 60 - 4.0 / 3},
        {"spline_frame_closed", NULL, 36 + 2 * sqrt(2) * asinh(1), 60 - 10.0 / 3},
        {"paper_by_owner", NULL, 32, 60},
        {"layer_dos866", "ток", 32, 60},
        {"layer_dos866", "Контур", 2 * PI, PI},
        {"layer_bom_936", "导体", 32, 60},
        {"layer_m4_johab", "도체", 32, 60},
        {"circle_negative_radius", NULL, 32 + 2 * PI, 60 - PI},
        {"trace", NULL, 32, 60},
        {"spline_fourfold_wrong", NULL, 34 + 2 * sqrt(5), 58},
        {"spline_fourfold_stalls", NULL, 34 + 2 * sqrt(5), 58},
        {"mtext_frame", NULL, 32, 60},
        {"xline", NULL, 32, 60},
        {"no_eof", NULL, 32, 60},
    };
    for (int i = 0; i < COUNT(rows); i++) {
        char path[1024];
        igabem_sketch *sketch = new_sketch();
        snprintf(path, sizeof path, "%s%s.dxf", DRAWINGS, rows[i].name);
        TRY(igabem_sketch_read_dxf(sketch, path, rows[i].layers));
        check_measures(sketch, rows[i].name, rows[i].length, rows[i].area);
    }
}

/* Squares of side 1, 2 and 3, on the layers "1", "2" and "1,2". */
static void any_layers_can_be_named(void) {
    const char *path = DRAWINGS "layer_comma_ambiguous.dxf", *names[] = {"1", "2", " 1,2 ", NULL};
    int64_t curves[12], count;
    igabem_sketch *sketch = new_sketch();
    FAILS(igabem_sketch_read_dxf_layers(sketch, path, 0, NULL), IGABEM_ERROR_ARGUMENT, "no layer");
    FAILS(igabem_sketch_read_dxf_layers(sketch, path, 4, names), IGABEM_ERROR_ARGUMENT, "NULL");
    FAILS(igabem_sketch_read_dxf_layers(sketch, path, 1, (const char *[]){"2,1"}), IGABEM_ERROR_ARGUMENT, "\"2,1\"");
    FAILS(read_text(sketch, "0 LAYER 2 0,5 62 -1", "", "0 LINE 8 0,5" END, "\n", "0,5"), IGABEM_ERROR_ARGUMENT,
          "\"0,5\" is hidden");
    TRY(igabem_sketch_read_dxf_layers(sketch, path, 2, names));
    check_measures(sketch, "1 and 2", 12, 5);
    TRY(igabem_sketch_read_dxf_layers(sketch = new_sketch(), path, 2, names + 1));
    check_measures(sketch, "2 and 1,2", 20, 13);

    TRY(igabem_sketch_read_dxf(sketch = new_sketch(), path, NULL));
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_geometry_layer_curves(geometry, "1,2", 12, curves, &count));
    CHECK(count == 4 && curves[0] == 8, "the one layer");
    TRY(igabem_geometry_layer_curves(geometry, "1, 2,", 12, curves, &count));
    CHECK(count == 8 && curves[0] == 0, "the list");
    TRY(igabem_geometry_curves_on_layers(geometry, 2, names + 1, 12, curves, &count));
    CHECK(count == 8 && curves[0] == 4, "the array");
    igabem_geometry_free(geometry);
}

#define DISC "0 CIRCLE 10 0 20 0 40 10 "
#define HOLE "10 0 20 0 40 1 "
#define SPACES "0 BLOCK 2 *MODEL_SPACE 330 1F 0 ENDBLK 0 BLOCK 2 *Paper_Space0 330 1b 0 ENDBLK"
#define SQUARE "10 0 20 0 10 1 20 0 10 1 20 1 10 0 20 1 "
#define CLAMPED "0 SPLINE 8 A 70 1 71 1 40 0 40 0 40 1 40 2 40 3 40 3 " SQUARE
#define FRAME "0 VERTEX 70 16 10 0 20 0 0 VERTEX 70 16 10 1 20 0 0 VERTEX 70 16 10 1 20 1 0 VERTEX 70 16 10 0 20 1 "

/* Each drawing has one notice, or none if the reason is -1, and takes an area out of a disc. */
static void what_is_skipped_or_doubted_gets_a_notice(void) {
    const struct {
        const char *blocks, *entities;
        double hole;
        int32_t reason;
        const char *entity, *layer;
        int64_t count;
    } rows[] = {
        {"", DISC "0 TEXT 1 note 0 POINT 0 DIMENSION" END, 0, -1, "", "", 0},
        {"", DISC "0 CIRCLE 8 Off " HOLE "0 CIRCLE 8 OFF " HOLE END, 0, IGABEM_NOTICE_HIDDEN, "CIRCLE", "Off", 2},
        {"", DISC "0 CIRCLE 60 1 " HOLE END, 0, IGABEM_NOTICE_HIDDEN, "CIRCLE", "0", 1},
        {"0 BLOCK 2 B 0 CIRCLE 8 A " HOLE, DISC "0 INSERT 8 Frozen 2 B" END, 0, IGABEM_NOTICE_HIDDEN, "INSERT",
         "Frozen", 1},
        {SPACES, DISC "0 CIRCLE 330 01B " HOLE END, 0, IGABEM_NOTICE_PAPER_SPACE, "CIRCLE", "0", 1},
        {SPACES, DISC "0 CIRCLE 330 1F 67 1 " HOLE END, PI, -1, "", "", 0},
        {"0 BLOCK 2 B 0 CIRCLE 410 Layout1 " HOLE, DISC "0 INSERT 2 B" END, PI, -1, "", "", 0},
        {"0 BLOCK 2 *Model_Space 0 CIRCLE " HOLE, DISC END, PI, -1, "", "", 0},
        {"0 BLOCK 2 B 0 HATCH", DISC "0 INSERT 8 A 2 B 70 3" END, 0, IGABEM_NOTICE_FILLED, "HATCH", "A", 3},
        {"", DISC "0 XLINE" END, 0, IGABEM_NOTICE_UNBOUNDED, "XLINE", "0", 1},
        {"", DISC "0 LWPOLYLINE 5 a2 70 1 " SQUARE "0 MTEXT 1001 ACAD 1000 ACAD_MTEXT_TEXT_BORDERS_BEGIN 1005 A2" END,
         0, IGABEM_NOTICE_TEXT_FRAME, "LWPOLYLINE", "0", 1},
        {"", DISC "0 LWPOLYLINE 5 A2 70 1 " SQUARE "0 MTEXT 1001 OTHER 1005 A2" END, 1, -1, "", "", 0},
        {"", DISC "0 PDFUNDERLAY" END, 0, IGABEM_NOTICE_EXTERNAL, "PDFUNDERLAY", "0", 1},
        {"", DISC "0 POLYLINE 0 SEQEND" END, 0, IGABEM_NOTICE_EMPTY, "POLYLINE", "0", 1},
        {"", DISC "0 LWPOLYLINE 70 1 43 0.1 " SQUARE END, 1, IGABEM_NOTICE_WIDTH, "LWPOLYLINE", "0", 1},
        {"", DISC "0 ARC 10 0 20 0 40 -1 50 0 51 90 0 LWPOLYLINE 10 0 20 1 10 0 20 0 10 1 20 0" END, PI / 4,
         IGABEM_NOTICE_NEGATIVE_RADIUS, "ARC", "0", 1},
        /* The periodic cubic of a square fills 61/90 of it, and its one Bezier span 3/5. */
        {"", DISC "0 POLYLINE 70 5 75 6 " FRAME END, 61.0 / 90, IGABEM_NOTICE_REBUILT, "POLYLINE", "0", 1},
        {"", DISC "0 POLYLINE 70 12 75 6 " FRAME "0 LINE 10 0 20 0 11 0 21 1" END, 0.6, IGABEM_NOTICE_REBUILT,
         "POLYLINE", "0", 1},
        {"", DISC CLAMPED END, 1, IGABEM_NOTICE_CLOSED, "SPLINE", "A", 1},
        {"", DISC "0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 " SQUARE END, 5.0 / 6, IGABEM_NOTICE_CLOSED,
         "SPLINE", "0", 1},
        {"", DISC "0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 " SQUARE "10 0 20 0" END, 5.0 / 6,
         IGABEM_NOTICE_CLOSED, "SPLINE", "0", 1},
        {"", DISC CLAMPED "0 ARC 10 0 20 0.5 40 0.5 50 90 51 270" END, 1 + PI / 8, IGABEM_NOTICE_LEFT_OPEN, "SPLINE",
         "A", 1},
        /* The second line of a text may look like any group code. */
        {"", DISC "0 TEXT 1 two lines 8 A 0 CIRCLE " HOLE END, PI, IGABEM_NOTICE_LINE_BREAK, "TEXT", "A", 1},
        {"", DISC "0 TEXT 1 sheet 1 0 CIRCLE " HOLE END, PI, IGABEM_NOTICE_LINE_BREAK, "TEXT", "0", 1},
        {"", DISC "0 MTEXT 1 sheet 0 50 0 0 CIRCLE " HOLE END, PI, IGABEM_NOTICE_LINE_BREAK, "MTEXT", "0", 1},
        {"", DISC "0 ATTRIB 1 a b 10 c 8 A 0 CIRCLE " HOLE END, PI, IGABEM_NOTICE_LINE_BREAK, "ATTRIB", "A", 1},
        {"", DISC "0 CIRCLE 10 -2,5E-1 20 0.0 40 1,500" END, 2.25 * PI, IGABEM_NOTICE_DECIMAL_COMMA, "", "", 2},
        {"", DISC "0 ENDSEC", 0, IGABEM_NOTICE_NO_END_MARK, "", "", 1},
    };
    const char *tables = "0 LAYER 2 Off 62 -7 0 LAYER 2 Frozen 70 1";
    for (int i = 0; i < COUNT(rows); i++) {
        igabem_sketch *sketch = new_sketch();
        int64_t notices, count = 0;
        int32_t reason = -1;
        char entity[16] = "", layer[16] = "";
        double area;
        TRY(read_text(sketch, tables, rows[i].blocks, rows[i].entities, i % 2 ? "\n" : "\r\n", NULL));
        TRY(igabem_sketch_notice_count(sketch, &notices));
        FAILS(igabem_sketch_notice(sketch, notices, NULL, NULL), IGABEM_ERROR_ARGUMENT, "not below");
        if (notices > 0) {
            TRY(igabem_sketch_notice(sketch, 0, &reason, &count));
            TRY(igabem_sketch_notice_text(sketch, 0, IGABEM_TEXT_ENTITY, sizeof entity, entity, NULL));
            TRY(igabem_sketch_notice_text(sketch, 0, IGABEM_TEXT_LAYER, sizeof layer, layer, NULL));
        }
        igabem_geometry *geometry = finish(sketch);
        TRY(igabem_geometry_measure(geometry, NULL, &area, NULL));
        CHECK(notices <= 1 && reason == rows[i].reason && count == rows[i].count && !strcmp(entity, rows[i].entity) &&
                  !strcmp(layer, rows[i].layer) && fabs(100 * PI - area - rows[i].hole) < 1e-12,
              "%s: %d notices, reason %d for %d %s on %s, hole %.14g", rows[i].entities, (int)notices, (int)reason,
              (int)count, entity, layer, 100 * PI - area);
        igabem_geometry_free(geometry);
    }
}

static void notices_are_of_the_chosen_layers_of_the_last_drawing(void) {
    const char *entities = DISC "0 HATCH 8 A 0 INSERT 8 A 2 Absent" END;
    igabem_sketch *sketch = new_sketch();
    int64_t count;
    char message[100];
    for (int i = 0; i < 2; i++) TRY(read_text(sketch, "", "", entities, "\n", "0"));
    FAILS(read_text(sketch, "", "", "0 HATCH" END, "\n", NULL), IGABEM_ERROR_FILE, "1 HATCH on layer \"0\": skipped");
    TRY(igabem_sketch_notice_count(sketch, &count));
    TRY(igabem_sketch_notice_text(sketch, 0, IGABEM_TEXT_MESSAGE, sizeof message, message, NULL));
    CHECK(count == 1 && strstr(message, "1 INSERT on layer \"A\": skipped"), "%d, %s", (int)count, message);
    FAILS(igabem_sketch_notice_text(sketch, 0, IGABEM_TEXT_LAYER, 1, message, NULL), IGABEM_ERROR_ARGUMENT, "capacity");
    igabem_sketch_free(sketch);
}

static void a_broken_file_is_an_error_that_leaves_the_sketch_alone(void) {
    igabem_sketch *sketch = new_sketch();
    int64_t count;
    FAILS(read_text(sketch, "", "", "0 CIRCLE 10 0 20 0 40 1 0 CIRCLE 10 5", "\n", NULL), IGABEM_ERROR_FILE,
          "truncated");
    FAILS(read_text(sketch, "", "", "0 CIRCLE 10 0 20 0 40 1,5,0" END, "\n", NULL), IGABEM_ERROR_FILE, "1,5,0");
    FAILS(read_text(sketch, "", "", "0 CIRCLE 10 0.5 20 0 40 1,500" END, "\n", NULL), IGABEM_ERROR_FILE, "thousands");
    FAILS(read_text(sketch, "", "", DISC "0 ENDSEC 0 SECTION 2 OBJECTS", "\n", NULL), IGABEM_ERROR_FILE, "truncated");
    FAILS(read_text(sketch, "", "", DISC "8 two lines" END, "\n", NULL), IGABEM_ERROR_FILE, "\"lines\"");
    FAILS(read_text(sketch, "", "", "0 LINE 10 0 20 0 11 1 21 0 31 1" END, "\n", NULL), IGABEM_ERROR_GEOMETRY,
          "not flat");
    FAILS(read_text(sketch, "", "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK", "0 INSERT 2 A" END, "\n", NULL), IGABEM_ERROR_FILE,
          "itself");
    FAILS(read_text(sketch, "", "0 BLOCK 2 A 0 ENDBLK", "0 INSERT 2 A 70 30000 71 30000" END, "\n", NULL),
          IGABEM_ERROR_LIMIT, "expand");
    FAILS(read_text(sketch, "", "0 BLOCK 2 A 0 SPLINE 11 0 21 0 11 1 21 0 31 2 11 3 21 0 0 ENDBLK",
                    "0 INSERT 2 A 220 1 230 0" END, "\n", NULL),
          IGABEM_ERROR_GEOMETRY, "not flat");
    fclose(fopen("nothing.dxf", "w"));
    FAILS(igabem_sketch_read_dxf(sketch, "nothing.dxf", NULL), IGABEM_ERROR_FILE, "empty");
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
    RUN(each_awkward_drawing_has_its_length_and_area);
    RUN(any_layers_can_be_named);
    RUN(what_is_skipped_or_doubted_gets_a_notice);
    RUN(notices_are_of_the_chosen_layers_of_the_last_drawing);
    RUN(a_broken_file_is_an_error_that_leaves_the_sketch_alone);
    RUN(a_soup_of_pieces_is_healed_and_reported);
    RUN(contacts_are_refused_and_near_misses_are_not);
    return failures != 0;
}
