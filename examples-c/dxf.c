/* Solves Laplace's equation on a DXF drawing, with conditions from the command line. */
#include <ctype.h>
#include <string.h>

#include "try.h"

static const char usage[] =
    "usage: dxf FILE [OPTION ...] [CURVES=CONDITION ...]\n"
    "CURVES is a layer, several with commas, @N for component N, or @all. A later condition overrides an earlier one.\n"
    "CONDITION is a potential U, flux:Q for du/dn = Q, robin:ALPHA:Q, or floating:TOTAL_FLUX.\n"
    "Without conditions it lists the components, and draws the curves with their numbers.\n"
    "options: --exterior --tolerance=1e-6 --gap=0 --layers=A,B --svg=drawing.svg --vtk=FILE.vtu\n"
    "--layer=NAME, which may be repeated, takes the place of --layers where names hold commas.\n";

static void stop(const char *word) {
    fprintf(stderr, "dxf: \"%s\" is not understood\n%s", word, usage);
    exit(EXIT_FAILURE);
}

/* Whether the whole text has the format, which takes up to two numbers and ends with %n. */
static int matches(const char *text, const char *format, double *first, double *second) {
    int length = -1;
    if (second) sscanf(text, format, first, second, &length);
    else sscanf(text, format, first, &length);
    return length >= 0 && !text[length];
}

static const char *after(const char *word, const char *prefix) {
    return strncmp(word, prefix, strlen(prefix)) ? NULL : word + strlen(prefix);
}

/* Fills in the curves that a name stands for, and returns their count. */
static int64_t find(const igabem_geometry *geometry, const char *name, int64_t capacity, int64_t *curves) {
    int64_t count = 0;
    double number;
    if (!strcmp(name, "@all"))
        for (; count < capacity; count++) curves[count] = count;
    else if (matches(name, "@%lf%n", &number, NULL) && number >= 0 && number < 1e15)
        TRY(igabem_geometry_component_curves(geometry, (int64_t)number, capacity, curves, &count));
    else TRY(igabem_geometry_layer_curves(geometry, name, capacity, curves, &count));
    return count;
}

static void set(igabem_problem *problem, int64_t count, const int64_t *curves, const char *condition) {
    double a, b;
    if (matches(condition, "%lf%n", &a, NULL)) TRY(igabem_problem_set_dirichlet(problem, count, curves, a, NULL, NULL));
    else if (matches(condition, "flux:%lf%n", &a, NULL))
        TRY(igabem_problem_set_neumann(problem, count, curves, a, NULL, NULL));
    else if (matches(condition, "robin:%lf:%lf%n", &a, &b))
        TRY(igabem_problem_set_robin(problem, count, curves, a, b, NULL, NULL));
    else if (matches(condition, "floating:%lf%n", &a, NULL))
        TRY(igabem_problem_set_floating(problem, count, curves, a));
    else stop(condition);
}

/* Whether the text up to `end` is this layer's name, but for outer spaces and the case of ASCII letters. */
static int is_name(const char *text, const char *end, const char *layer) {
    text += strspn(text, " ");
    for (; text < end && *layer && tolower((unsigned char)*text) == tolower((unsigned char)*layer); text++) layer++;
    return !*layer && text + strspn(text, " ") >= end;
}

static int has_layer(const char *list, const char *layer) {
    if (is_name(list, list + strlen(list), layer)) return 1;
    for (const char *end;; list = end + 1) {
        end = list + strcspn(list, ",");
        if (is_name(list, end, layer)) return 1;
        if (!*end) return 0;
    }
}

/* An argument that was cut at its equals sign has its condition after its curves. */
static const char *condition_of(const char *named) { return named + strlen(named) + 1; }

/* A dropped duplicate is in no layer's list, so the library never sees its condition. Stops if that differs from its
   twin's, unless it is an outline's under an electrode: the layer has other curves, and it is a flux or overridden.
   `latest` has for each curve the number of its condition, counted from 1. */
static void check_duplicates(const igabem_geometry *geometry, int64_t repairs, int conditions, char **named,
                             const int *latest) {
    int32_t *kind = malloc((size_t)repairs * sizeof *kind);
    int64_t *curve = malloc((size_t)repairs * sizeof *curve), *twin = malloc((size_t)repairs * sizeof *twin);
    double *xy = malloc((size_t)repairs * 2 * sizeof *xy);
    TRY(igabem_geometry_repairs(geometry, repairs, kind, curve, twin, xy, NULL));
    for (int64_t i = 0; i < repairs; i++) {
        if (kind[i] != IGABEM_REPAIR_DUPLICATE) continue;
        char layer[1024], twin_layer[1024];
        TRY(igabem_geometry_curve_layer(geometry, curve[i], sizeof layer, layer, NULL));
        TRY(igabem_geometry_curve_layer(geometry, twin[i], sizeof twin_layer, twin_layer, NULL));
        int lost = conditions, kept = latest[twin[i]];
        while (lost && !has_layer(named[lost - 1], layer)) lost--;
        if (!lost || has_layer(named[lost - 1], twin_layer)) continue;
        const char *condition = condition_of(named[lost - 1]);
        if (kept && !strcmp(condition, condition_of(named[kept - 1]))) continue;
        int64_t others;
        TRY(igabem_geometry_layer_curves(geometry, layer, 0, NULL, &others));
        if (others && (lost < kept || after(condition, "flux:"))) continue;
        fprintf(stderr,
                "dxf: at (%.10g, %.10g) a curve on layer %s repeats one on layer %s, and would lose its condition %s\n",
                xy[2 * i], xy[2 * i + 1], layer, twin_layer, condition);
        exit(EXIT_FAILURE);
    }
    free(kind), free(curve), free(twin), free(xy);
}

static void print_notices(const igabem_sketch *sketch) {
    int64_t count, length;
    TRY(igabem_sketch_notice_count(sketch, &count));
    for (int64_t notice = 0; notice < count; notice++) {
        TRY(igabem_sketch_notice_text(sketch, notice, IGABEM_TEXT_MESSAGE, 0, NULL, &length));
        char *message = malloc((size_t)length + 1);
        TRY(igabem_sketch_notice_text(sketch, notice, IGABEM_TEXT_MESSAGE, length + 1, message, NULL));
        fprintf(stderr, "notice: %s\n", message);
        free(message);
    }
}

static void list_components(const igabem_geometry *geometry, int64_t components, int64_t capacity, int64_t *curves) {
    for (int64_t component = 0; component < components; component++) {
        int32_t closed;
        int64_t parent, count;
        char layer[1024];
        TRY(igabem_geometry_component(geometry, component, &closed, &parent, NULL));
        TRY(igabem_geometry_component_curves(geometry, component, capacity, curves, &count));
        TRY(igabem_geometry_curve_layer(geometry, curves[0], sizeof layer, layer, NULL));
        printf("@%lld: %s, %lld curves, the first on layer %s", (long long)component, closed ? "closed" : "open",
               (long long)count, layer);
        if (parent >= 0) printf(", inside @%lld", (long long)parent);
        putchar('\n');
    }
}

int main(int argc, char **argv) {
    const char *svg = "drawing.svg", *vtk = NULL, *layers = NULL, *value;
    double tolerance = 1e-6, gap = 0, length, area, estimate, size, flux;
    int32_t side = IGABEM_INTERIOR;
    int conditions = 0, name_count = 0;
    char **named = argv + 2; /* the conditions are gathered here */
    if (argc < 2 || argv[1][0] == '-') return fputs(usage, stderr), EXIT_FAILURE;
    const char **names = malloc((size_t)argc * sizeof *names);
    for (int i = 2; i < argc; i++) {
        if (!strcmp(argv[i], "--exterior")) side = IGABEM_EXTERIOR;
        else if ((value = after(argv[i], "--svg="))) svg = value;
        else if ((value = after(argv[i], "--vtk="))) vtk = value;
        else if ((value = after(argv[i], "--layers="))) layers = value;
        else if ((value = after(argv[i], "--layer="))) names[name_count++] = value;
        else if (!after(argv[i], "--") && strchr(argv[i], '=')) named[conditions++] = argv[i];
        else if (!matches(argv[i], "--tolerance=%lf%n", &tolerance, NULL) &&
                 !matches(argv[i], "--gap=%lf%n", &gap, NULL))
            stop(argv[i]);
    }

    igabem_sketch *sketch;
    igabem_geometry *geometry;
    int64_t capacity, closed, open, repairs, unknowns;
    TRY(igabem_sketch_new(&sketch));
    if (name_count && layers) stop("--layers with --layer");
    if (name_count) TRY(igabem_sketch_read_dxf_layers(sketch, argv[1], name_count, names));
    else TRY(igabem_sketch_read_dxf(sketch, argv[1], layers));
    free(names);
    print_notices(sketch);
    if (igabem_geometry_new(NULL, sketch, gap, &geometry) != IGABEM_OK) {
        fprintf(stderr, "%s\n", igabem_last_error());
        if (igabem_sketch_write_svg(sketch, svg, gap) == IGABEM_OK) fprintf(stderr, "%s shows the faults.\n", svg);
        return EXIT_FAILURE;
    }
    TRY(igabem_geometry_counts(geometry, &capacity, &closed, &open));
    TRY(igabem_geometry_measure(geometry, &length, &area, NULL));
    TRY(igabem_geometry_repair_count(geometry, &repairs));
    printf("%lld closed and %lld open components, length %.10g, area %.10g, %lld repairs\n", (long long)closed,
           (long long)open, length, area, (long long)repairs);
    int64_t *curves = malloc((size_t)capacity * sizeof *curves);

    if (conditions == 0) {
        list_components(geometry, closed + open, capacity, curves);
        TRY(igabem_geometry_write_svg(geometry, svg));
    } else {
        igabem_problem *problem;
        igabem_options *options;
        igabem_solution *solution;
        TRY(igabem_problem_laplace(geometry, side, &problem));
        int *latest = calloc((size_t)capacity, sizeof *latest);
        for (int i = 0; i < conditions; i++) {
            char *equals = strrchr(named[i], '=');
            *equals = '\0';
            int64_t count = find(geometry, named[i], capacity, curves);
            set(problem, count, curves, condition_of(named[i]));
            while (count--) latest[curves[count]] = i + 1;
        }
        check_duplicates(geometry, repairs, conditions, named, latest);
        free(latest);
        TRY(igabem_options_new(&options));
        TRY(igabem_options_set_tolerance(options, tolerance));
        TRY(igabem_adapt(problem, NULL, options, &solution));
        for (int i = 0; i < conditions; i++) {
            TRY(igabem_solution_flux(solution, find(geometry, named[i], capacity, curves), curves, &flux));
            printf("flux through %s: %.10g\n", named[i], flux);
        }
        TRY(igabem_solution_estimate(solution, &estimate, &size));
        TRY(igabem_solution_counts(solution, &unknowns, NULL, NULL));
        printf("%lld unknowns, estimated error %.1e of a size of %.4g\n", (long long)unknowns, estimate, size);
        TRY(igabem_solution_write_svg(solution, svg));
        if (vtk) TRY(igabem_solution_write_vtk(solution, vtk, 0));
        igabem_solution_free(solution);
        igabem_options_free(options);
        igabem_problem_free(problem);
    }
    printf("The picture is %s.\n", svg);
    free(curves);
    igabem_geometry_free(geometry);
    igabem_sketch_free(sketch);
    return EXIT_SUCCESS;
}
