/* The library's stages, each on its own: reading, assembly, solving, estimating, evaluating and cancelling. */
#ifndef STAGES_H
#define STAGES_H

#include "experiments.h"
#include "shapes.h"
#include "timing.h"

static igabem_problem *dirichlet_problem(const igabem_geometry *geometry) {
    igabem_problem *problem;
    TRY(igabem_problem_single_layer(geometry, NULL, NULL, wave, NULL, &problem));
    return problem;
}

static igabem_options *with_solver(int32_t solver) {
    igabem_options *options = with_tolerance(1e-6);
    TRY(igabem_options_set_solver(options, solver));
    return options;
}

/* Assembly, and every entry of the matrix written out. */
static void dense(int64_t unknowns) {
    igabem_geometry *geometry = ellipse(context);
    igabem_space *space = space_with(geometry, 2, unknowns);
    igabem_problem *problem = dirichlet_problem(geometry);
    igabem_options *options = with_solver(IGABEM_SOLVER_DENSE);
    igabem_system *system = NULL;
    int64_t n, elements;
    TRY(igabem_space_counts(space, &n, NULL, &elements));
    double *matrix = malloc(n * n * sizeof *matrix);
    volatile double sum = 0;
    TIME("assembly", 7, igabem_system_free(system); TRY(igabem_assemble(problem, space, options, &system));
         TRY(igabem_system_matrix(system, n * n, matrix, n)));
    TIME("ten_million_logs", 5, double own = 0; for (int i = 0; i < 10000000; i++) own += log(1.5 + i);
         sum = sum + own);
    printf("pairs %lld\n", (long long)(elements * (elements + 1) / 2));
}

static void fast(int64_t unknowns) {
    igabem_geometry *geometry = ellipse(context);
    igabem_space *space = space_with(geometry, 2, unknowns);
    igabem_problem *problem = dirichlet_problem(geometry);
    igabem_system *system;
    igabem_solution *solution;
    int64_t n = dimension_of(space);
    double *x = malloc(n * sizeof *x), *y = malloc(n * sizeof *y);
    uint64_t bits = 0;
    TIME("assembly", 1, TRY(igabem_assemble(problem, space, NULL, &system)));
    TIME("solve", 1, TRY(igabem_solve(system, &solution)));
    TIME("estimate", 1, estimate_of(solution, IGABEM_ESTIMATOR_RESIDUAL));
    TIME("faermann", 1, estimate_of(solution, IGABEM_ESTIMATOR_FAERMANN));
    TRY(igabem_solution_coefficients(solution, n, x));
    TIME("product", 5, TRY(igabem_system_apply(system, n, x, y)));
    for (size_t byte = 0; byte < n * sizeof *y; byte++) bits = 31 * bits + ((unsigned char *)y)[byte];
    printf("unknowns %lld\nbytes %.0f\nchecksum %llu\n", (long long)n, peak_bytes(), (unsigned long long)(bits >> 12));
}

/* From a zero start to a relative residual of 1e-10. */
static void count_iterations(const char *name, igabem_geometry *geometry, igabem_space *space) {
    igabem_problem *problem = dirichlet_problem(geometry);
    igabem_options *options = with_solver(IGABEM_SOLVER_FAST);
    igabem_system *system;
    igabem_solution *solution;
    int64_t unknowns, iterations;
    TRY(igabem_options_set_accuracy(options, 1e-12));
    TRY(igabem_assemble(problem, space, options, &system));
    TRY(igabem_solve(system, &solution));
    TRY(igabem_solution_counts(solution, &unknowns, &iterations, NULL));
    printf("%s %lld\n%s_unknowns %lld\n", name, (long long)iterations, name, (long long)unknowns);
    igabem_solution_free(solution);
    igabem_system_free(system);
}

static void iterations(int64_t unknowns) {
    igabem_geometry *geometry = ellipse(context);
    count_iterations("uniform", geometry, space_with(geometry, 2, unknowns));
    igabem_space *graded = graded_square(context, unknowns, &geometry);
    count_iterations("graded", geometry, graded);
    geometry = islands(context, 1000);
    count_iterations("islands", geometry, space_with(geometry, unknowns < 12000 ? 0 : 2, unknowns));
}

static void points(int64_t count) {
    igabem_geometry *geometry = ellipse(context);
    igabem_solution *solution = solve_on(dirichlet_problem(geometry), space_with(geometry, 2, 100000), 0, 0);
    double *xy = malloc(2 * count * sizeof *xy), *u = malloc(count * sizeof *u), error = 0;
    for (int64_t i = 0; i < count; i++) {
        double radius = sqrt(uniform_random()), angle = 2 * PI * uniform_random();
        xy[2 * i] = 0.3 * radius * cos(angle), xy[2 * i + 1] = 0.2 * radius * sin(angle);
    }
    TIME("potential", 1, TRY(igabem_solution_potential(solution, count, xy, u, NULL)));
    for (int64_t i = 0; i < count; i++) error = fmax(error, fabs(u[i] - exp(3 * xy[2 * i]) * cos(3 * xy[2 * i + 1])));
    printf("error %.3g\n", error);
}

static void crossover(int64_t unknowns) {
    igabem_geometry *geometry = ellipse(context);
    igabem_space *space = space_with(geometry, 2, unknowns);
    for (int32_t solver = IGABEM_SOLVER_DENSE; solver <= IGABEM_SOLVER_FAST; solver++) {
        igabem_system *system;
        igabem_solution *solution = NULL;
        TRY(igabem_assemble(dirichlet_problem(geometry), space, with_solver(solver), &system));
        TIME(solver == IGABEM_SOLVER_DENSE ? "dense" : "fast", 30, igabem_solution_free(solution);
             TRY(igabem_solve(system, &solution)));
    }
}

/* The paper's loop on the pacman until the error is 1e-8, and then the library's own path to the same. */
static void pacman(int64_t degree) {
    experiment e = pacman_at(0, 0);
    igabem_problem *problem;
    igabem_space *space;
    double spent[4] = {0}, error = 1, start;
    int steps = 0;
    experiment_start(&e, context, IGABEM_SPACE_NURBS, (int32_t)degree, &problem, &space);
    for (; error > 1e-8; steps++) {
        igabem_system *system;
        igabem_solution *solution;
        igabem_indicators *indicators;
        igabem_marking *marking;
        start = now();
        TRY(igabem_assemble(problem, space, NULL, &system));
        spent[0] += now() - start;
        start = now();
        TRY(igabem_solve(system, &solution));
        spent[1] += now() - start;
        start = now();
        TRY(igabem_estimate(solution, IGABEM_ESTIMATOR_RESIDUAL, &indicators));
        spent[2] += now() - start;
        TRY(igabem_solution_energy_error(solution, e.exact_flux, e.centre, &error));
        if (error <= 1e-8) printf("unknowns %lld\n", (long long)dimension_of(space));
        start = now();
        TRY(igabem_mark(indicators, 0.75, &marking));
        refine(&space, marking);
        spent[3] += now() - start;
    }
    printf("steps %d\nassembly %g\nsolve %g\nestimate %g\nrefinement %g\n", steps, spent[0], spent[1], spent[2],
           spent[3]);
    double tolerance = 1e-5;
    do TRY(igabem_solution_energy_error(adapt_to(problem, tolerance /= 2), e.exact_flux, e.centre, &error));
    while (error > 1e-8);
    TIME("automatic", 5, igabem_solution_free(adapt_to(problem, tolerance)));
}

/* Reading, chaining and checking a drawing of so many lines and arcs, in no order: one outline, and many holes. */
static void pieces(int64_t count) {
    for (int many = 0; many < 2; many++) {
        char path[] = "/tmp/igabem-pieces-XXXXXX";
        FILE *file = fdopen(mkstemp(path), "w");
        fputs("0\nSECTION\n2\nENTITIES\n", file);
        for (int64_t k = 0; k < count; k++) {
            int64_t i = k * 7919 % count, sides = many ? 4 : count;
            double x = many ? (double)(i / 4 % 300) : 0, y = many ? (double)(i / 1200) : 0, radius = many ? 0.4 : 1e4;
            double from = 2 * PI * (double)(i % sides) / (double)sides, to = from + 2 * PI / (double)sides;
            if (i % 2)
                fprintf(file, "0\nARC\n10\n%g\n20\n%g\n40\n%g\n50\n%.15g\n51\n%.15g\n", x, y, radius, from * 180 / PI,
                        to * 180 / PI);
            else
                fprintf(file, "0\nLINE\n10\n%.15g\n20\n%.15g\n11\n%.15g\n21\n%.15g\n", x + radius * cos(to),
                        y + radius * sin(to), x + radius * cos(from), y + radius * sin(from));
        }
        fputs("0\nENDSEC\n0\nEOF\n", file);
        fclose(file);
        igabem_sketch *sketch;
        igabem_geometry *geometry;
        TIME(many ? "holes" : "outline", 3, sketch = new_sketch(); TRY(igabem_sketch_read_dxf(sketch, path, NULL));
             TRY(igabem_geometry_new(context, sketch, 0, &geometry)));
        remove(path);
    }
}

typedef struct {
    double last, longest;
    int64_t steps;
} silence;

static int32_t note_silence(void *user, const igabem_progress *progress) {
    silence *own = user;
    own->longest = fmax(own->longest, now() - own->last);
    own->last = now();
    own->steps += progress->step >= 0;
    return own->steps == 2;
}

/* The longest wait for the monitor in two steps of the loop, and the time from its refusal to the return. */
static void cancel(int64_t unknowns) {
    igabem_geometry *geometry = ellipse(context);
    igabem_space *space = space_with(geometry, 0, unknowns);
    igabem_options *options = with_tolerance(1e-14);
    igabem_solution *solution;
    silence own = {now(), 0, 0};
    TRY(igabem_options_set_monitor(options, note_silence, &own));
    NEAR(igabem_adapt(dirichlet_problem(geometry), space, options, &solution), IGABEM_ERROR_CANCELLED, 0);
    printf("silence %g\nreturn %g\n", own.longest, now() - own.last);
}

#endif
