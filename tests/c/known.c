/* Laplace problems with known answers: the values, the honesty of the tolerance, and invariance. */
#include "known.h"

#define FOR_EACH_CASE(k) for (const known *k = known_cases; k < known_cases + COUNT(known_cases); k++)

/* Prints the table of docs/accuracy.md. */
static void the_true_error_of_a_wanted_answer_never_exceeds_the_tolerance(void) {
    FOR_EACH_CASE(k) {
        printf("| %s | %s |", k->name, quantity_names[k->what]);
        for (int digits = 3; digits <= 10; digits++) {
            double tolerance = pow(10, -digits),
                   ratio = error_ratio(k, compute(k, &as_wanted, tolerance, NULL), tolerance);
            printf(ratio > 0 ? " %.0e |" : " - |", ratio);
            CHECK(ratio <= 0.5, "%s at %.0e", k->name, tolerance);
        }
        putchar('\n');
    }
}

/* With no wish the tolerance bounds the error of the whole field. That of an energy is its square, and other answers
 * have digits to spare. */
static void no_digit_is_lost_without_a_wish(void) {
    FOR_EACH_CASE(k) {
        for (int digits = 3; digits <= 10 && k->what != CAPACITY && k->what != CAPACITANCE; digits++) {
            double tolerance = pow(10, -digits), share = k->what == ENERGY ? 0.3 * tolerance : 0.01;
            answer a = compute(k, &as_given, tolerance, NULL);
            double ratio = error_ratio(k, a, fmax(share * tolerance, k->draw == wires ? 1e-11 : 1e-13));
            CHECK(ratio <= 1, "%s at %.0e: %g", k->name, tolerance, ratio);
            if (digits == 10) NEAR(a.value, k->value, (k->draw == corridor ? 1e-6 : 1e-10) * k->value + k->doubt);
        }
    }
}

/* Where the data are only values or only fluxes, the square of the error in the energy norm is that of the energy. */
static void the_estimate_is_above_the_error_and_within_ten_times_of_it(void) {
    static drawing d = {.place = &as_given};
    FOR_EACH_CASE(k) {
        if (k->what != ENERGY) continue;
        d.count = 0, k->draw(&d);
        igabem_geometry *geometry = geometry_of(&d, NULL);
        igabem_problem *problem = problem_of(&d, geometry, k->side);
        for (double tolerance = 3e-2; tolerance > 1e-4; tolerance /= 3) {
            igabem_options *options = with_tolerance(tolerance);
            igabem_solution *solution;
            TRY(igabem_options_set_accuracy(options, 1e-14));
            TRY(igabem_adapt(problem, NULL, options, &solution));
            igabem_options_free(options);
            double estimate, error = sqrt(fabs(energy_of(solution) - k->value));
            double blur = sqrt(k->doubt + 1e-12 * k->value);
            TRY(igabem_solution_estimate(solution, &estimate, NULL));
            CHECK(error <= estimate + blur && estimate <= 10 * fmax(error, blur), "%s: %.2e for %.2e", k->name,
                  estimate, error);
            igabem_solution_free(solution);
        }
        igabem_problem_free(problem), igabem_geometry_free(geometry);
    }
}

static void no_placement_changes_an_answer(void) {
    const placement places[] = {{1e-9, 0, {0, 0}, 0, 0, 1},  {1e9, 0, {0, 0}, 0, 1, 0}, {1, 0, {3e6, -4e6}, 0, 0, 0},
                                {1, 0.7, {0.3, 0}, 0, 0, 0}, {1, 0, {0, 0}, 1, 0, 0},   {2.5, -2, {1, 9}, 1, 1, 1}};
    FOR_EACH_CASE(k) {
        for (int i = 0; i < COUNT(places); i++) {
            double tolerance = k->what == CAPACITY || k->what == CAPACITANCE ? 1e-8 : 1e-5;
            answer a = compute(k, &places[i], tolerance, NULL);
            /* Far away, coordinates round by 2e-10, which matters to a gap of 1e-6. */
            double rounding = 2e-16 * fabs(places[i].shift[1]) * (k->draw == wires ? 1e6 : 1);
            CHECK(error_ratio(k, a, tolerance + rounding) <= 1, "%s in placement %d: %.12g", k->name, i, a.value);
        }
    }
}

static void an_ellipse_has_the_mean_of_its_half_axes_as_capacity(void) {
    igabem_sketch *sketch = new_sketch();
    TRY(igabem_sketch_add_ellipse(sketch, 1, 2, 3, 4, 0.1, 0.5, 2 * PI));
    igabem_geometry *geometry = finish(sketch);
    for (int choice = 0; choice < 16; choice++) {
        double tolerance = pow(10, -3 - choice / 2), capacity;
        igabem_options *options = with_tolerance(tolerance);
        TRY(igabem_options_set_method(options, choice % 2));
        TRY(igabem_logarithmic_capacity(geometry, options, &capacity));
        CLOSE(capacity, 2.75, tolerance);
        igabem_options_free(options);
    }
    igabem_geometry_free(geometry);
}

int main(int argc, char **argv) {
    RUN(the_true_error_of_a_wanted_answer_never_exceeds_the_tolerance);
    RUN(no_digit_is_lost_without_a_wish);
    RUN(the_estimate_is_above_the_error_and_within_ten_times_of_it);
    RUN(no_placement_changes_an_answer);
    RUN(an_ellipse_has_the_mean_of_its_half_axes_as_capacity);
    return failures != 0;
}
