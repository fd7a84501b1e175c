/* Takes one measurement through the C interface, and prints it as `name value` lines.
 * benches/run.py puts them beside the peers'. */
#define _POSIX_C_SOURCE 200809L
#include "answers.h"
#include "design.h"
#include "materials.h"
#include "mechanics.h"
#include "stages.h"

static const struct {
    const char *name, *size;
    void (*run)(int64_t size);
} measurements[] = {
    {"coax", "DIGITS", square_coax},
    {"L", "DIGITS", l_shape},
    {"conductors", "DIGITS", round_conductors},
    {"plate", "DIGITS", hundred_square_holes},
    {"hole", "DIGITS", one_square_hole},
    {"squares", "HOLES", square_holes},
    {"rounds", "HOLES", round_holes},
    {"core", "SIDES", polygonal_core},
    {"jumps", "ARCS", jumps},
    {"drawing", "DIGITS", mixed_drawing},
    {"thin", "CASE", thin},
    {"microstrip", "DIGITS", microstrip},
    {"bridge", "DIGITS", thermal_bridge},
    {"bus", "DIGITS", bus},
    {"array", "DIGITS", square_inclusions},
    {"inclusions", "DISCS", round_inclusions},
    {"contrast", "POWER", contrast},
    {"film", "POWER", film},
    {"le1", "DIGITS", nafems_le1},
    {"cook", "DIGITS", cook},
    {"sieve", "DIGITS", sieve},
    {"rubber", "NINES", rubber},
    {"pores", "HOLES", pores},
    {"cracks", "CRACKS", cracks},
    {"line", "DIGITS", microstrip_line},
    {"polygon", "POINTS", polygon_gradient},
    {"spline", "POINTS", spline_gradient},
    {"dense", "UNKNOWNS", dense},
    {"fast", "UNKNOWNS", fast},
    {"iterations", "UNKNOWNS", iterations},
    {"points", "POINTS", points},
    {"crossover", "UNKNOWNS", crossover},
    {"pacman", "DEGREE", pacman},
    {"pieces", "PIECES", pieces},
    {"cancel", "UNKNOWNS", cancel},
};

int main(int argc, char **argv) {
    for (int i = 0; argc == 4 && i < COUNT(measurements); i++)
        if (!strcmp(argv[1], measurements[i].name)) {
            int threads = atoi(argv[3]);
            if (threads != 1) timer = CLOCK_MONOTONIC;
            TRY(igabem_context_new(threads, 0, &context));
            measurements[i].run(atoll(argv[2]));
            return failures;
        }
    fputs("usage:\n", stderr);
    for (int i = 0; i < COUNT(measurements); i++)
        fprintf(stderr, "  measure %s %s THREADS\n", measurements[i].name, measurements[i].size);
    return EXIT_FAILURE;
}
