/* Thin parts, narrow gaps, cusps and kinks meet their tolerance, with few unknowns and few iterations. */
#include "thin.h"

static void every_case_meets_its_tolerance_in_a_few_iterations(void) {
    for (const thin_case *c = thin_cases; c < thin_cases + COUNT(thin_cases); c++) {
        outcome o = c->run(c->size, c->tolerance);
        CHECK(o.error <= c->tolerance, "%s %g is off by %.1e", c->name, c->size, o.error);
        CHECK(o.iterations <= 20, "%s %g takes %lld iterations", c->name, c->size, (long long)o.iterations);
    }
}

/* Whatever its direction, and with tangents that cross by the ten digits of a drawing. Inside, u = x has the area as
 * its energy. Outside, the flow past it has the energy of the conductor in a field. */
static void a_cusp_may_be_rounded_either_way(void) {
    for (int trial = 0; trial < 12; trial++) {
        double complex turn = cexpl(I * trial), centre = 3 + 2 * I;
        igabem_sketch *sketch = new_sketch();
        for (int k = -1; k < 2; k += 2) {
            double complex z[] = {centre, centre + turn * (0.5 - k * I * (trial % 3 / 2) * 1e-10),
                                  centre + turn * (1 + k * I)};
            TRY(igabem_sketch_add_nurbs(sketch, 2, 3, (double *)z, NULL, 6, (double[]){0, 0, 0, 1, 1, 1}));
            if (k < 0)
                TRY(igabem_sketch_add_line(sketch, creal(z[2]), cimag(z[2]), creal(z[2] + 2 * I * turn),
                                           cimag(z[2] + 2 * I * turn)));
        }
        igabem_geometry *geometry = finish(sketch);
        double energies[2];
        for (int is_conductor = 0; is_conductor < 2; is_conductor++) {
            igabem_problem *problem = laplace(geometry, IGABEM_EXTERIOR);
            if (is_conductor) TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
            else TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, minus_ny, NULL));
            igabem_solution *solution = adapt_to(problem, 1e-5);
            energies[is_conductor] = energy_of(solution);
            igabem_solution_free(solution), igabem_problem_free(problem);
        }
        CLOSE(energies[0], energies[1], 1e-9);
        igabem_geometry_free(geometry);
    }
}

/* A hat on the bottom of the unit square, with its top at `peak`. Its sine series gives the energy. */
static double peak;
DATUM(hat, y > 1e-9 ? 0 : fmin(x / peak, (1 - x) / (1 - peak)))

static void a_kink_is_found_wherever_it_lies(void) {
    const double peaks[] = {0.3, 0.5, 0.375, 0.5 + 3e-4, 1e-3};
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 1, 1);
    igabem_geometry *geometry = finish(sketch);
    for (int i = 0; i < COUNT(peaks); i++) {
        double energy = 0;
        int64_t unknowns;
        peak = peaks[i];
        for (double n = 4e6; n > 0; n--)
            energy += 2 * pow(sin(n * PI * peak) / (peak * (1 - peak)), 2) / pow(n * PI, 3) / tanh(n * PI);
        igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, NULL, NULL));
        TRY(igabem_problem_set_dirichlet(problem, CURVE(0), 0, hat, NULL));
        igabem_solution *solution = adapt_to(problem, 1e-6);
        igabem_space *space;
        CLOSE(energy_of(solution), energy, 1e-9);
        TRY(igabem_solution_counts(solution, &unknowns, NULL, NULL));
        CHECK(unknowns < 600, "%lld unknowns for a kink at %g", (long long)unknowns, peak);

        /* Its space has a node at the kink, and serves the problem as any other does. */
        TRY(igabem_solution_space(solution, &space));
        igabem_solution *again = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_AUTO);
        CLOSE(energy_of(again), energy, 1e-9);
        igabem_solution_free(again), igabem_solution_free(solution);
        igabem_space_free(space), igabem_problem_free(problem);
    }
    igabem_geometry_free(geometry);
}

/* Between the electrodes of a bar u is linear, on its insulated sides too. */
static void insulated_sides_show_their_potential(void) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 1000, 1);
    igabem_problem *problem = between_electrodes(sketch, IGABEM_INTERIOR, 3, 1);
    igabem_solution *solution = adapt_to(problem, 1e-6);
    for (double t = 0; t <= 1; t += 0.125) {
        double u, flux, gradient[2];
        TRY(igabem_solution_boundary(solution, 0, 1, &t, &u, &flux));
        NEAR(u, t, 1e-8);
        NEAR(flux, 0, 0);
        TRY(igabem_solution_potential(solution, 1, (double[]){1 + 900 * t, 1}, &u, gradient));
        NEAR(hypot(gradient[0] - 1e-3, gradient[1]), 0, 1e-8);
    }
    CLOSE(flux_of(solution, CURVE(1)), 1e-3, 1e-8);
    igabem_solution_free(solution), igabem_problem_free(problem);
}

int main(int argc, char **argv) {
    RUN(every_case_meets_its_tolerance_in_a_few_iterations);
    RUN(a_cusp_may_be_rounded_either_way);
    RUN(a_kink_is_found_wherever_it_lies);
    RUN(insulated_sides_show_their_potential);
    return failures != 0;
}
