/* The library as a guest in someone else's process, on any system. */
#define _GNU_SOURCE
#include <fenv.h>
#if defined(__SSE__) || defined(_M_X64)
#include <xmmintrin.h>
#define HAS_SSE
#endif

#include "guest.h"

/* Rounding mode, flags, and the registers that hold traps and flush-to-zero. */
static uint64_t float_state(void) {
    uint64_t state = (uint64_t)fegetround() ^ (uint64_t)fetestexcept(FE_ALL_EXCEPT) << 24, control = 0;
#if defined(HAS_SSE) && defined(__GNUC__)
    __asm__ volatile("fnstcw %0" : "+m"(control));
#elif defined(__aarch64__) && defined(__GNUC__)
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
#endif
#ifdef HAS_SSE
    control |= _mm_getcsr() << 16;
#endif
    return state | control << 32;
}

/* Flushes to zero, and traps all but inexact results where the processor can. x87 also gets single precision. */
static void upset_float_state(void) {
#ifdef HAS_SSE
    _mm_setcsr((_mm_getcsr() | 0x8040) & ~0xe80u);
#endif
#if defined(HAS_SSE) && defined(__GNUC__)
    const uint16_t control = (uint16_t)(float_state() >> 32 & ~0x31du);
    __asm__ volatile("fldcw %0" : : "m"(control));
#elif defined(__aarch64__) && defined(__GNUC__)
    __asm__ volatile("msr fpcr, %0" : : "r"(float_state() >> 32 | 0x1000f00));
#endif
}

static int32_t abscissa_in_state(void *expected, const igabem_points *at, double *values) {
    return float_state() != *(uint64_t *)expected || abscissa(NULL, at, values);
}

static int32_t monitor_in_state(void *expected, const igabem_progress *progress) {
    return (void)progress, float_state() != *(uint64_t *)expected;
}

static void the_floating_point_state_is_the_hosts_own(void) {
    /* Corners, a point outside and one at infinity divide by zero and make NaN. */
    const double xy[] = {1, 1, 0, 0, 0.3, 1.5, 3, 3, INFINITY, 0};
    const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    double results[4][15];
    fenv_t usual;
    fegetenv(&usual);
    for (int mode = 0; mode < 4; mode++) {
        igabem_options *options = with_tolerance(1e-5);
        igabem_solution *solution;
        uint64_t before;
        feclearexcept(FE_ALL_EXCEPT);
        fesetround(modes[mode]);
        if (mode) upset_float_state();
        before = float_state();
        igabem_problem *problem = plate(abscissa_in_state, &before);
        TRY(igabem_options_set_monitor(options, monitor_in_state, &before));
        TRY(igabem_adapt(problem, NULL, options, &solution));
        TRY(igabem_solution_potential(solution, 5, xy, results[mode], results[mode] + 5));
        uint64_t after = float_state();
        fesetenv(&usual);
        CHECK(after == before && !memcmp(results[mode], results[0], sizeof *results), "in mode %d", mode);
        igabem_solution_free(solution), igabem_problem_free(problem), igabem_options_free(options);
    }
    /* Equal bits would also hold if all were NaN. On the boundary u = x. */
    NEAR(results[0][0], 1, 1e-5);
    CHECK(results[0][2] > 0 && results[0][2] < 1 && isnan(results[0][3]), "inside and outside");
}

/* Every order of the six that the others are made from, with the two others at each place in turn. */
static void handles_can_be_freed_in_every_order(void) {
    for (int order = 0; order < 720; order++) {
        igabem_context *context;
        igabem_sketch *sketch = new_sketch();
        igabem_problem *problem;
        igabem_space *space;
        igabem_system *system;
        igabem_solution *solution;
        igabem_indicators *indicators;
        igabem_marking *marking;
        TRY(igabem_context_new(2, 0, &context));
        TRY(igabem_sketch_add_line(sketch, 0, 0, 1, 0));
        igabem_geometry *geometry = finish_in(context, sketch);
        TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &problem));
        TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 0, &space));
        TRY(igabem_assemble(problem, space, NULL, &system));
        TRY(igabem_solve(system, &solution));
        TRY(igabem_estimate(solution, 0, &indicators));
        TRY(igabem_mark(indicators, 1, &marking));
        int left[] = {0, 1, 2, 3, 4, 5};
        for (int count = 6, rest = order; count > 0; rest /= count--) {
            int next = left[rest % count];
            left[rest % count] = left[count - 1];
            if (next == 0) igabem_context_free(context);
            if (next == 1) igabem_geometry_free(geometry);
            if (next == 2) igabem_problem_free(problem);
            if (next == 3) igabem_space_free(space);
            if (next == 4) igabem_system_free(system);
            if (next == 5) igabem_solution_free(solution), solution = NULL;
            if (count == 1 + order % 6) igabem_indicators_free(indicators);
            if (count == 1 + order / 120) igabem_marking_free(marking);
            /* One constant on a unit segment has the energy 4 pi / 3. */
            if (solution) CLOSE(energy_of(solution), 4 * PI / 3, 1e-14);
        }
    }
}

static void a_path_is_utf_8(void) {
    const char *path = "\xc3\x96l \xe9\x8a\x85.dxf";
#ifdef _WIN32
    FILE *file = _wfopen(L"\xd6l \x9285.dxf", L"w");
#else
    FILE *file = fopen(path, "w");
#endif
    fputs("0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n10\n0\n20\n0\n40\n2\n0\nENDSEC\n0\nEOF\n", file), fclose(file);
    igabem_sketch *sketch = new_sketch();
    double capacity;
    TRY(igabem_sketch_read_dxf(sketch, path, NULL));
    /* Its picture takes the drawing's place. */
    TRY(igabem_sketch_write_svg(sketch, path, 0));
    CHECK(igabem_sketch_read_dxf(sketch, path, NULL) && strstr(igabem_last_error(), path), "%s", igabem_last_error());
    TRY(igabem_logarithmic_capacity(finish(sketch), NULL, &capacity));
    CLOSE(capacity, 2, 1e-6);
}

/* A dense matrix of 2^20 unknowns has 8 TB. The message tells the limit. */
static void the_memory_limit_is_the_machines(void) {
    igabem_problem *problem;
    igabem_geometry *geometry = ellipse(NULL);
    igabem_space *space;
    igabem_system *system;
    igabem_options *options = with_tolerance(1e-3);
    TRY(igabem_problem_single_layer(geometry, one, NULL, NULL, NULL, &problem));
    TRY(igabem_options_set_method(options, IGABEM_METHOD_COLLOCATION));
    TRY(igabem_options_set_solver(options, IGABEM_SOLVER_DENSE));
    TRY(igabem_space_new(geometry, IGABEM_SPACE_DISCONTINUOUS, 7, &space));
    while (dimension_of(space) < 1 << 20) refine(&space, NULL);
    FAILS(igabem_assemble(problem, space, options, &system), IGABEM_ERROR_LIMIT, "memory limit is ");
    const double megabytes = atof(strstr(igabem_last_error(), "limit is ") + 9);
    CHECK(megabytes > 100 && megabytes < 8e6, "%s", igabem_last_error());
}

int main(int argc, char **argv) {
    RUN(the_floating_point_state_is_the_hosts_own);
    RUN(handles_can_be_freed_in_every_order);
    RUN(a_path_is_utf_8);
    RUN(the_memory_limit_is_the_machines);
    return failures != 0;
}
