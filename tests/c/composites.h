/* Diffusion problems as text, with the answers that they should have.
 *
 * Each statement is a word and its numbers, then perhaps `on` and curves such as `0 2:5`, and ends with a line or at
 * `;`. Curves come first. A region is named by a point in it.
 *
 *   line x0 y0 x1 y1         box x0 y0 x1 y1          circle x y r             arc x y r start sweep
 *   ellipse x y ax ay ratio start end                 holes columns rows r     (one in each unit square)
 *   material x y k           material x y xx xy yy    source x y f             polarisation x y px py
 *   dirichlet u              neumann q                robin alpha datum        floating flux
 *   contact resistance       field gx gy              periodic sign jump       (with half of the curves as partners)
 *   energy E                 flux F                   potential u x y          across F
 *   stored E x y             integral U x y           digits accuracy          gap width
 *   laplace side             (first, for a Laplace problem) */
#ifndef COMPOSITES_H
#define COMPOSITES_H

#include <stdarg.h>

#include "check.h"

typedef struct {
    char word[16];
    double x[7];
    int numbers;
    int64_t count, curves[80];
} statement;

typedef struct {
    char name[64];
    igabem_geometry *geometry;
    igabem_problem *problem;
    double digits;
    int count;
    statement answers[40];
} composite;

static inline int is(const statement *s, const char *word) { return !strcmp(s->word, word); }

/* Returns the text after it. */
static inline const char *read_statement(const char *text, statement *s) {
    char line[400] = "", *at = line, *end;
    size_t length = strcspn(text, *text == '#' ? "\n" : ";\n");
    int used = 0;
    memcpy(line, text, length < sizeof line ? length : sizeof line - 1);
    *s = (statement){0};
    if (sscanf(line, " %15[a-z]%n", s->word, &used) == 1) at += used;
    while (s->numbers < COUNT(s->x) && (s->x[s->numbers] = strtod(at, &end), end != at)) at = end, s->numbers++;
    for (at = strstr(at, "on "), at = at ? at + 3 : line + strlen(line); strtol(at, &end, 10), end != at; at = end) {
        long first = strtol(at, &end, 10), last = *end == ':' ? strtol(end + 1, &end, 10) : first;
        while (first <= last) s->curves[s->count++] = first++;
    }
    return text + length + (text[length] != 0);
}

static inline int draw_statement(igabem_sketch *sketch, const statement *s) {
    const double *x = s->x;
    if (is(s, "line")) TRY(igabem_sketch_add_line(sketch, x[0], x[1], x[2], x[3]));
    else if (is(s, "box")) add_box(sketch, x[0], x[1], x[2], x[3]);
    else if (is(s, "circle")) add_circle(sketch, x[0], x[1], x[2]);
    else if (is(s, "arc")) TRY(igabem_sketch_add_arc(sketch, x[0], x[1], x[2], x[3], x[4]));
    else if (is(s, "ellipse")) TRY(igabem_sketch_add_ellipse(sketch, x[0], x[1], x[2], x[3], x[4], x[5], x[6]));
    else if (is(s, "holes"))
        for (int i = 0; i < x[0] * x[1]; i++) add_circle(sketch, i / (int)x[1] + 0.5, i % (int)x[1] + 0.5, x[2]);
    else return 0;
    return 1;
}

static inline int64_t region_at(const igabem_geometry *geometry, double x, double y) {
    int64_t region;
    TRY(igabem_geometry_region_at(geometry, x, y, &region));
    return region;
}

#define REGION(geometry, x, y) CURVE(region_at(geometry, x, y))

static inline igabem_status set_statement(composite *c, const statement *s) {
    igabem_problem *p = c->problem;
    const double *x = s->x;
    const int64_t n = s->count, *curves = n ? s->curves : NULL,
                  *at = (const int64_t[]){isnan(x[0]) ? 0 : region_at(c->geometry, x[0], x[1])};
    if (is(s, "laplace")) return igabem_problem_laplace(c->geometry, (int32_t)x[0], &c->problem);
    if (!p) TRY(igabem_problem_diffusion(c->geometry, &c->problem));
    p = c->problem;
    if (is(s, "material") && s->numbers == 3) return igabem_problem_set_material(p, 1, at, x[2]);
    if (is(s, "material")) return igabem_problem_set_anisotropic(p, 1, at, x[2], x[3], x[4]);
    if (is(s, "source")) return igabem_problem_set_source(p, 1, at, x[2]);
    if (is(s, "polarisation")) return igabem_problem_set_polarisation(p, 1, at, x[2], x[3]);
    if (is(s, "field")) return igabem_problem_set_applied_field(p, x[0], x[1]);
    if (is(s, "dirichlet")) return igabem_problem_set_dirichlet(p, n, curves, x[0], NULL, NULL);
    if (is(s, "neumann")) return igabem_problem_set_neumann(p, n, curves, x[0], NULL, NULL);
    if (is(s, "robin")) return igabem_problem_set_robin(p, n, curves, x[0], x[1], NULL, NULL);
    if (is(s, "floating")) return igabem_problem_set_floating(p, n, curves, x[0]);
    if (is(s, "contact")) return igabem_problem_set_contact(p, n, curves, x[0]);
    if (is(s, "periodic")) return igabem_problem_set_periodic(p, n / 2, curves, n - n / 2, curves + n / 2, x[0], x[1]);
    if (s->word[0]) c->answers[c->count++] = *s;
    return IGABEM_OK;
}

/* If it is set, it takes each sketch and gives the one to use. */
static igabem_sketch *(*reshape)(igabem_sketch *);

/* Reads up to the end of the text, or the next `case`. */
static inline composite compose_by(igabem_status (*set)(composite *, const statement *), const igabem_context *context, const char *name, const char *text) {
    composite c = {.digits = 1e-14};
    igabem_sketch *sketch = new_sketch();
    double gap = 0;
    snprintf(c.name, sizeof c.name, "%.*s", (int)strcspn(name, "\n"), name);
    for (statement s; *text && (text = read_statement(text, &s), !is(&s, "case"));) {
        if (is(&s, "digits")) c.digits = s.x[0];
        else if (is(&s, "gap")) gap = s.x[0];
        else if (s.word[0] && !draw_statement(sketch, &s)) {
            if (!c.geometry) {
                if (reshape) sketch = reshape(sketch);
                TRY(igabem_geometry_arrange(context, sketch, gap, &c.geometry));
            }
            TRY(set(&c, &s));
        }
    }
    igabem_sketch_free(sketch);
    return c;
}

static inline composite compose_in(const igabem_context *context, const char *name, const char *text) {
    return compose_by(set_statement, context, name, text);
}

/* It lasts until the next call. */
#if defined(__GNUC__) && !defined(_WIN32)
__attribute__((format(printf, 1, 2)))
#endif
static inline const char *formatted(const char *format, ...) {
    static char text[4000];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return text;
}

#define compose(name, ...) compose_in(NULL, name, formatted(__VA_ARGS__))

static inline void discard(composite *c) {
    igabem_problem_free(c->problem);
    igabem_geometry_free(c->geometry);
}

/* The text of a table in tests/reference. It lasts until the next call. */
static inline const char *table_text(const char *name) {
    static char table[1 << 15];
    char path[1000];
    snprintf(path, sizeof path, SOURCE_DIR "/tests/reference/%s.txt", name);
    FILE *file = fopen(path, "r");
    if (!file) exit(EXIT_FAILURE);
    table[fread(table, 1, sizeof table - 1, file)] = 0;
    fclose(file);
    return table;
}

/* The text from the name of the first case that follows. NULL at its end. */
static inline const char *next_case(const char *after) {
    const char *found = strstr(after, "\ncase ");
    return found ? found + strlen("\ncase ") : NULL;
}

static inline const char *find_case(const char *table, const char *name) {
    const char *text = next_case(table_text(table));
    while (strncmp(text, name, strcspn(name, "\n")) || text[strcspn(name, "\n")] != '\n') text = next_case(text);
    return text;
}

static inline const char *next_reference(const char *after) {
    return next_case(after ? after : table_text("materials"));
}

static inline composite reference(const igabem_context *context, const char *name) {
    const char *text = find_case("materials", name);
    return compose_in(context, text, strchr(text, '\n'));
}

static inline double value_of(const composite *c, const igabem_solution *solution, const statement *s) {
    double value = NAN;
    if (is(s, "energy")) value = energy_of(solution);
    else if (is(s, "flux")) value = flux_of(solution, s->count, s->count ? s->curves : NULL);
    else if (is(s, "potential")) value = u_at(solution, s->x[1], s->x[2]);
    else if (is(s, "across")) TRY(igabem_solution_flux_across(solution, s->count, s->curves, &value));
    else if (is(s, "stored"))
        TRY(igabem_solution_region_energy(solution, REGION(c->geometry, s->x[1], s->x[2]), &value));
    else if (is(s, "integral"))
        TRY(igabem_solution_region_integral(solution, REGION(c->geometry, s->x[1], s->x[2]), &value));
    return value;
}

/* The worst error of the answers, each relative to the largest of its kind. */
static inline double worst_error(const composite *c, const igabem_solution *solution) {
    double worst = 0;
    for (const statement *s = c->answers; s < c->answers + c->count; s++) {
        double value = value_of(c, solution, s), scale = 0;
        for (int i = 0; i < c->count; i++)
            scale =
                fmax(scale, is(s, c->answers[i].word) && isfinite(c->answers[i].x[0]) ? fabs(c->answers[i].x[0]) : 0);
        double error = value == s->x[0] || (isnan(value) && isnan(s->x[0])) ? 0 : fabs(value - s->x[0]) / scale;
        if (!(error <= worst)) worst = isnan(error) ? INFINITY : error;
    }
    return worst;
}

#endif
