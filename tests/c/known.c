/* Laplace problems with known answers: the values, the honesty of the tolerance, and invariance. */
#include "known.h"

#define FOR_EACH_CASE(k) for (const known *k = known_cases; k < known_cases + COUNT(known_cases); k++)

/* Prints the table of docs/accuracy.md. */
static void the_true_error_never_exceeds_the_tolerance(void) {
    FOR_EACH_CASE(k) {
        printf("| %s | %s |", k->name, quantity_names[k->what]);
        for (int digits = 3; digits <= 10; digits++) {
            double tolerance = pow(10, -digits);
            answer a = compute(k, &as_given, tolerance, NULL);
            double ratio = error_ratio(k, a, tolerance);
            printf(ratio > 0 ? " %.0e |" : " - |", ratio);
            CHECK(ratio <= 1, "%s at %.0e", k->name, tolerance);
            if (digits == 10) NEAR(a.value, k->value, (k->draw == corridor ? 1e-6 : 1e-10) * k->value + k->doubt);
        }
        putchar('\n');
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
    RUN(the_true_error_never_exceeds_the_tolerance);
    RUN(no_placement_changes_an_answer);
    RUN(an_ellipse_has_the_mean_of_its_half_axes_as_capacity);
    return failures != 0;
}
