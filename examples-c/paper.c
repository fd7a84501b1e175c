/* Runs one of the paper's experiments, and prints a row for each step. */
#include "experiments.h"

static const char usage[] = "usage: paper pacman|square|slit [nurbs|discontinuous] [galerkin|collocation] [mu|eta]\n"
                            "             [theta=0.75|uniform] [degree=P] [unknowns=500]\n";

int main(int argc, char **argv) {
    experiment e = experiment_named(argc > 1 ? argv[1] : "");
    int32_t kind = IGABEM_SPACE_NURBS, method = IGABEM_METHOD_GALERKIN, estimator = IGABEM_ESTIMATOR_RESIDUAL;
    int uniform = 0, degree = -1, limit = 500, understood = e.name != NULL;
    double theta = 0.75;
    for (int i = 2; i < argc; i++) {
        const char *word = argv[i];
        if (!strcmp(word, "nurbs")) kind = IGABEM_SPACE_NURBS;
        else if (!strcmp(word, "discontinuous")) kind = IGABEM_SPACE_DISCONTINUOUS;
        else if (!strcmp(word, "galerkin")) method = IGABEM_METHOD_GALERKIN;
        else if (!strcmp(word, "collocation")) method = IGABEM_METHOD_COLLOCATION;
        else if (!strcmp(word, "mu")) estimator = IGABEM_ESTIMATOR_RESIDUAL;
        else if (!strcmp(word, "eta")) estimator = IGABEM_ESTIMATOR_FAERMANN;
        else if (!strcmp(word, "uniform")) uniform = 1;
        else
            understood &= sscanf(word, "theta=%lf", &theta) == 1 || sscanf(word, "degree=%d", &degree) == 1 ||
                          sscanf(word, "unknowns=%d", &limit) == 1;
    }
    if (!understood) {
        fputs(usage, stderr);
        return EXIT_FAILURE;
    }

    igabem_problem *problem;
    igabem_space *space;
    igabem_options *options;
    experiment_start(&e, NULL, kind, degree, &problem, &space);
    TRY(igabem_options_new(&options));
    TRY(igabem_options_set_method(options, method));

    printf("%4s %9s %20s %11s %11s %7s\n", "step", "unknowns", "energy", "error", "estimate", "ratio");
    int64_t unknowns = 0;
    for (int step = 0; unknowns < limit; step++) {
        igabem_system *system;
        igabem_solution *solution;
        igabem_indicators *indicators;
        igabem_marking *marking = NULL;
        igabem_space *finer;
        double energy, error, estimate;
        TRY(igabem_assemble(problem, space, options, &system));
        TRY(igabem_system_size(system, &unknowns));
        TRY(igabem_solve(system, &solution));
        TRY(igabem_estimate(solution, estimator, &indicators));
        TRY(igabem_indicators_total(indicators, &estimate));
        TRY(igabem_solution_energy(solution, &energy));
        TRY(igabem_solution_energy_error(solution, e.exact_flux, e.centre, &error));
        printf("%4d %9lld %20.13e %11.4e %11.4e %7.2f\n", step, (long long)unknowns, energy, error, estimate,
               estimate / error);
        if (!uniform) TRY(igabem_mark(indicators, theta, &marking));
        TRY(igabem_refine(space, marking, &finer));
        igabem_marking_free(marking);
        igabem_indicators_free(indicators);
        igabem_solution_free(solution);
        igabem_system_free(system);
        igabem_space_free(space);
        space = finer;
    }
    igabem_space_free(space);
    igabem_options_free(options);
    igabem_problem_free(problem);
    return EXIT_SUCCESS;
}
