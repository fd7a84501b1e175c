/* Solves the paper's pacman problem with the adaptive loop, and draws the result. */
#include "experiments.h"

static int32_t print_step(void *user, const igabem_progress *progress) {
    (void)user;
    if (progress->step >= 0)
        printf("step %2lld: %4lld unknowns, energy %.12f, estimate %.2e\n", (long long)progress->step,
               (long long)progress->unknowns, progress->energy, progress->estimate);
    return 0;
}

int main(int argc, char **argv) {
    const char *picture = argc > 1 ? argv[1] : "pacman.svg";
    experiment pacman = pacman_at(0, 0);
    igabem_problem *problem;
    igabem_space *space;
    igabem_options *options;
    igabem_solution *solution;
    double error;

    experiment_start(&pacman, NULL, IGABEM_SPACE_NURBS, -1, &problem, &space);
    TRY(igabem_options_new(&options));
    TRY(igabem_options_set_tolerance(options, 1e-5));
    TRY(igabem_options_set_monitor(options, print_step, NULL));
    TRY(igabem_adapt(problem, space, options, &solution));
    TRY(igabem_solution_energy_error(solution, pacman.exact_flux, pacman.centre, &error));
    TRY(igabem_solution_write_svg(solution, picture));
    printf("The true error is %.2e. The picture is %s.\n", error, picture);

    igabem_solution_free(solution);
    igabem_options_free(options);
    igabem_space_free(space);
    igabem_problem_free(problem);
    return EXIT_SUCCESS;
}
