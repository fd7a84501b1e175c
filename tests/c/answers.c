/* Forces, peak fields and transmission lines, against closed forms. */
#include "composites.h"

static const double EPSILON = 8.8541878188e-12, LIGHT = 299792458;

/* Adds up x, y and the torque, on the regions at some points. */
static igabem_status force_on(const composite *c, double tolerance, int count, const double *xy, double *out) {
    int64_t regions[4];
    for (int i = 0; i < count; i++) regions[i] = region_at(c->geometry, xy[2 * i], xy[2 * i + 1]);
    igabem_solution *solution = adapt_to(c->problem, tolerance);
    igabem_status status = igabem_solution_force(solution, count, regions, out, out + 2);
    igabem_solution_free(solution);
    return status;
}

static void forces_have_their_closed_forms(void) {
    const double wires = PI / (4 * pow(acosh(1.5), 2) * sqrt(1.25)), beta = 3. / 5;
    const double images = (1. / 6 + beta / (3 - 1. / 3) - beta / (3 + 1. / 3)) * pow(PI / 4, 2) / (2 * PI);
    const char *motor = "arc 0 0 1 0 %.17g; arc 0 0 2 0 %.17g; arc 0 0 3 0 %.17g; line 0 0 3 0; line 0 0 -3 0;"
                        "material 0 .5 1; material 0 1.5 1; material 0 2.5 1; polarisation 0 .5 3 1;"
                        "polarisation 0 2.5 -1 2; dirichlet 0 on 2; periodic -1 0 on 3 4";
    char sector[400];
    snprintf(sector, sizeof sector, motor, PI, PI, PI);
    const struct {
        const char *text;
        double xy[2], expected[3];
    } cases[] = {
        {"circle 0 2 1; circle 3 2 1; laplace 1; dirichlet 0 on 0; dirichlet 1 on 1", {0, 2}, {wires, 0, -2 * wires}},
        {"circle 0 2 1; circle 3 2 1; material 9 9 2; dirichlet 0 on 0; dirichlet 1 on 1",
         {3, 2},
         {-2 * wires, 0, 4 * wires}},
        /* A line between like materials changes nothing, even where it meets the body. */
        {"circle 0 0 1; circle 3 0 1; line 1 0 1.5 2; line 0 1 1.5 2; material 9 9 1; material .9 1 1;"
         "dirichlet 0 on 0; dirichlet 1 on 1",
         {0, 0},
         {wires, 0, 0}},
        /* Two wires with opposite sources, beside a dielectric cylinder. */
        {"circle 0 0 1; circle 3 0 .5; circle -3 0 .5; material 9 9 1; material 0 0 4; material 3 0 1; material -3 0 1;"
         "source 3 0 1; source -3 0 -1",
         {3, 0},
         {-images, 0, 0}},
        {"circle 5 1 2; material 9 9 1; material 5 1 3; polarisation 5 1 3 1; field -1 2",
         {5, 1},
         {0, 0, -4 * PI * 7 / 2}},
        {sector, {0, 0.5}, {NAN, NAN, 5 * PI / 18 * 7 / 2}},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        composite c = compose("", "%s", cases[i].text);
        double found[3], scale = fmax(fabs(cases[i].expected[0]), fabs(cases[i].expected[2]));
        TRY(force_on(&c, 1e-10, 1, cases[i].xy, found));
        for (int k = 0; k < 3; k++)
            if (!isnan(cases[i].expected[k])) NEAR(found[k], cases[i].expected[k], 1e-9 * scale);
        discard(&c);
    }
}

/* Under given potentials the force is half the energy's derivative. */
static void forces_at_corners_do_the_work_of_the_energy(void) {
    const char *bodies[] = {
        "box -1 -1 2 1; box %.17g -.3 %.17g .1; material 1.5 0 2; dirichlet 0 on 0:3; dirichlet 1 on 4:7",
        "box -1 -1 2 1; box %.17g -.3 %.17g .1; material 1.5 0 1 .3 2; material 0 0 20; dirichlet 0 on 0; dirichlet 1 "
        "on 2",
        /* It lies half in a liquid, whose surface it meets at right angles. */
        "box -1 -1 2 1; box %.17g -.3 %.17g .1; line -1 0 2 0; material 1.5 .5 1; material 1.5 -.5 5;"
        "dirichlet 0 on 0:3; dirichlet 1 on 4:7"};
    for (int i = 0; i < COUNT(bodies); i++) {
        double force[3], energies[5], h = 1e-3;
        for (int k = -2; k <= 2; k++) {
            composite c = compose("", bodies[i], -0.4 + k * h, 0.3 + k * h);
            igabem_solution *solution = adapt_to(c.problem, 1e-7);
            energies[k + 2] = energy_of(solution);
            if (k == 0) TRY(force_on(&c, 1e-9, 2, (const double[]){0, -0.1, 0, 0.05}, force));
            igabem_solution_free(solution);
            discard(&c);
        }
        CLOSE(force[0], (8 * (energies[3] - energies[1]) - energies[4] + energies[0]) / (24 * h), 1e-7);
    }
    double force[3];
    composite c = compose("", "box 0 0 2 1; line 1 0 1 1; line 0 0 1 0; material .5 .5 1; material 1.5 .5 1;"
                              "dirichlet 0 on 5; dirichlet 1 on 2");
    FAILS(force_on(&c, 1e-4, 1, (const double[]){0.5, 0.5}, force), IGABEM_ERROR_PROBLEM, "too singular");
    discard(&c);
}

static double peak_of(const char *text, double tolerance, double *xy, double *exponent) {
    double peak;
    composite c = compose("", "%s", text);
    igabem_solution *solution = adapt_to(c.problem, tolerance);
    TRY(igabem_solution_peak_field(solution, 0, NULL, &peak, xy));
    TRY(igabem_solution_peak_exponent(solution, 0, NULL, exponent));
    igabem_solution_free(solution);
    discard(&c);
    return peak;
}

static void peaks_are_finite_or_name_their_corner(void) {
    /* The field is that of two line charges, at 0.09 / s and s from the core's centre. */
    const double sum = (1 - 0.09 - 0.25) / 0.5, s = sum / 2 + sqrt(sum * sum / 4 - 0.09);
    const double exact = (1 / (0.3 - 0.09 / s) + 1 / (s - 0.3)) / acosh((1 + 0.09 - 0.25) / 0.6);
    double xy[2], exponent;
    CLOSE(peak_of("circle 0 0 1; circle .5 0 .3; laplace 0; dirichlet 0 on 0; dirichlet 1 on 1", 1e-10, xy, &exponent),
          exact, 1e-9);
    CLOSE(peak_of("circle 0 0 1; circle .3 .4 .3; material -.5 0 7; dirichlet 0 on 0; dirichlet 1 on 1", 1e-10, xy,
                  &exponent),
          exact, 1e-9);
    CHECK(hypot(xy[0] - 0.48, xy[1] - 0.64) < 1e-5 && exponent == 1, "at %g %g", xy[0], xy[1]);

    const struct {
        const char *text;
        double peak, xy[2], exponent;
    } cases[] = {
        {"box -1 -1 1 1; box 0 0 .5 .5; laplace 0; dirichlet 0; dirichlet 1 on 4:7", INFINITY, {.5, .5}, 2. / 3},
        {"box -1 -1 1 1; line 0 0 .5 0; laplace 0; dirichlet 0; dirichlet 1 on 4", INFINITY, {.5, 0}, .5},
        {"box 0 0 1 1; laplace 0; neumann 0; dirichlet 0 on 0; dirichlet 1 on 1", INFINITY, {1, 0}, 0},
        {"box -1 -1 1 1; box 0 0 .5 .5; material -.5 0 1; material .2 .2 10; dirichlet 0 on 0; dirichlet 1 on 2",
         INFINITY,
         {NAN},
         2 / PI * acos(9. / 22)},
        /* The corners of a magnet have r log r. */
        {"box -1 -1 1 1; box 0 0 .5 .5; material -.5 0 1; material .2 .2 1; polarisation .2 .2 1 0; dirichlet 0",
         INFINITY,
         {NAN},
         1},
        /* These corners could be singular, but the field is uniform. */
        {"box 0 0 1 1; line .3 .5 .6 .5; material .1 .1 1; dirichlet 0 on 0; dirichlet 3 on 2; floating 0 on 4",
         3,
         {NAN},
         1},
        {"box 0 0 2 1; line 1 0 1 1; material .5 .5 1; material 1.5 .5 3; dirichlet 0 on 3; dirichlet 4 on 1",
         3,
         {NAN},
         1},
        /* Saint-Venant's square bar. */
        {"box 0 0 1 1; material .5 .5 1; source .5 .5 2; dirichlet 0", 0.6753144833, {NAN}, 1},
    };
    for (int i = 0; i < COUNT(cases); i++)
        for (double tolerance = 1e-3; tolerance > 1e-10; tolerance *= 1e-3) {
            double peak = peak_of(cases[i].text, tolerance, xy, &exponent);
            CHECK(peak == cases[i].peak || fabs(peak / cases[i].peak - 1) < 10 * tolerance, "case %d at %g has %.12g",
                  i, tolerance, peak);
            NEAR(exponent, cases[i].exponent, 1e-8);
            CHECK(!(hypot(xy[0] - cases[i].xy[0], xy[1] - cases[i].xy[1]) > 0), "case %d is at %g %g", i, xy[0], xy[1]);
        }
}

/* At 1 GHz, with lengths in mm. */
static igabem_line *line_of(const char *text, double loss_tangent, int count, const int64_t *conductor,
                            const double *metals, double tolerance) {
    igabem_line *line;
    int64_t curves;
    composite c = compose("", "%s", text);
    igabem_options *options = with_tolerance(tolerance);
    TRY(igabem_geometry_counts(c.geometry, &curves, NULL, NULL));
    TRY(igabem_problem_set_loss_tangent(c.problem, REGION(c.geometry, 0, 1.5), loss_tangent));
    TRY(igabem_problem_line(c.problem, curves, conductor, options, count, metals, 1e-3, &line));
    igabem_options_free(options);
    discard(&c);
    return line;
}

static void coax_and_two_wires_have_their_closed_forms(void) {
    const double mu = 1 / (EPSILON * LIGHT * LIGHT), omega = 2e9 * PI, metals[] = {1e7, 4e7}, like[] = {1e7, 1e7};
    const double surface = sqrt(omega * mu / 2e7) / 1e-3, layers = log(2) / 4 + log(1.5);
    const struct {
        const char *text;
        const double *metals;
        double r, vacuum, lossy, c;
    } cases[] = {
        {"circle 0 0 3; circle 0 0 1; material 0 1.5 4", metals, (1. / 3 + 0.5) / (2 * PI), 2 * PI / log(3),
         8 * PI / log(3), 8 * PI / log(3)},
        /* The material inside its core is of no account. */
        {"circle 0 0 3; circle 0 0 1; circle 0 0 2; material 0 0 1; material 0 1.5 4; material 0 2.5 1", metals,
         (1. / 3 + 0.5) / (2 * PI), 2 * PI / log(3), 2 * PI * log(2) / 4 / (layers * layers), 2 * PI / layers},
        {"circle -1.5 0 1; circle 1.5 0 1; material 0 1.5 2", like, 1.5 / sqrt(1.25) / PI, PI / acosh(1.5),
         2 * PI / acosh(1.5), 2 * PI / acosh(1.5)},
    };
    for (int i = 0; i < COUNT(cases); i++) {
        double r, l, g, c, permittivity, impedance;
        igabem_line *line = line_of(cases[i].text, 0.02, 2, (const int64_t[]){0, 1, -1}, cases[i].metals, 1e-10);
        TRY(igabem_line_matrices(line, 1e9, 1, &r, &l, &g, &c));
        TRY(igabem_line_modes(line, 1, &permittivity, NULL, &impedance));
        CLOSE(r, surface * cases[i].r, 1e-9);
        CLOSE(l, mu / cases[i].vacuum, 1e-9);
        CLOSE(g, omega * 0.02 * EPSILON * cases[i].lossy, 1e-9);
        CLOSE(c, EPSILON * cases[i].c, 1e-9);
        CLOSE(permittivity, cases[i].c / cases[i].vacuum, 1e-9);
        CLOSE(impedance, sqrt(l / c), 1e-12);
        igabem_line_free(line);
    }
}

/* K(k') / K(k), by arithmetic-geometric means. */
static double elliptic_ratio(double k) {
    double a[] = {1, 1}, b[] = {sqrt(1 - k * k), k};
    for (int i = 0; i < 20; i++) {
        const double mean = (a[i % 2] + b[i % 2]) / 2;
        b[i % 2] = sqrt(a[i % 2] * b[i % 2]), a[i % 2] = mean;
    }
    return a[0] / a[1];
}

static void coupled_striplines_have_cohns_impedances(void) {
    const double inner = tanh(PI * 0.8 / 4), outer = tanh(PI * 1.2 / 4), unit = 1 / (4 * EPSILON * LIGHT * sqrt(2.2));
    const double odd = unit * elliptic_ratio(inner / outer), even = unit * elliptic_ratio(inner * outer);
    double r[4], impedances[4], permittivities[2], matrix[4];
    igabem_line *line = line_of("box -12 0 12 2; line -1 1 -.2 1; line .2 1 1 1; material 0 1.5 2.2", 0, 3,
                                (const int64_t[]){0, 0, 0, 0, 1, 2}, (const double[]){1e7, 1e7, 1e7}, 1e-10);
    TRY(igabem_line_pair(line, 0, 1, impedances, permittivities));
    for (int k = 0; k < 4; k++) CLOSE(impedances[k], ((const double[]){odd, even, 2 * odd, even / 2})[k], 1e-9);
    CLOSE(permittivities[0], 2.2, 1e-9);
    TRY(igabem_line_modes(line, 4, NULL, NULL, matrix));
    CLOSE(matrix[1], (even - odd) / 2, 1e-9);
    TRY(igabem_line_matrices(line, 1e9, 4, r, NULL, NULL, NULL));
    CHECK(isinf(r[0]), "strips of no thickness have R = %g", r[0]);
    FAILS(igabem_line_write_touchstone(line, "line.s4p", 1, 1, (const double[]){1e9}, 50), IGABEM_ERROR_PROBLEM,
          "no thickness");
    FAILS(igabem_line_write_touchstone(line, "line.s2p", 1, 1, (const double[]){1e9}, 50), IGABEM_ERROR_ARGUMENT,
          ".s4p");
    FAILS(igabem_line_pair(line, 0, 2, NULL, NULL), IGABEM_ERROR_ARGUMENT, "two rows");
    FAILS(igabem_line_matrices(line, 1e9, 3, r, NULL, NULL, NULL), IGABEM_ERROR_ARGUMENT, "capacity");
    FAILS(igabem_line_matrices(line, -1, 4, r, NULL, NULL, NULL), IGABEM_ERROR_ARGUMENT, "frequency");
    igabem_line_free(line);
}

/* Wheeler's rule by differences, and the loss by differences in the permittivity, on two unlike tracks. */
static void losses_on_a_board_are_derivatives_at_every_tolerance(void) {
    const int64_t conductor[] = {0, 0, 0, 0, -1, 1, 1, 1, 1, 2, 2, 2, 2};
    const double metals[] = {1e7, 1e7, 1e7}, h = 2e-5, mu = 1 / (EPSILON * LIGHT * LIGHT);
    double l[3][4], c[3][4], r[4], g[4], voltages[4], permittivities[2];
    char text[3][2][600];
    for (int k = 0; k < 3; k++)
        for (int kind = 0; kind < 2; kind++) {
            const double n = kind ? 0 : (k - 1) * h;
            snprintf(text[k][kind], sizeof text[k][kind],
                     "box %.17g %.17g %.17g %.17g; line -4.1 2 4.1 2; box %.17g %.17g %.17g %.17g; box %.17g %.17g "
                     "%.17g %.17g;"
                     "material 0 3 1; material 0 1.5 %.17g",
                     -4 - n, 1 - n, 4 + n, 5 + n, -1.2 + n, 2 + n, -0.2 - n, 2.05 - n, 0.2 + n, 2 + n, 0.8 - n,
                     2.05 - n, 4 + (kind ? (k - 1) * 1e-4 : 0));
            if (k == 1) continue;
            /* Once the metal has receded, the inductance needs no board. */
            if (kind == 0) memcpy(strstr(text[k][0], "-4.1 2 4.1 2"), "-4.1 6 4.1 6", 12);
            igabem_line *line =
                line_of(kind ? text[k][1] : strcat(text[k][0], "; material 0 3 1"), 0, 3, conductor, metals, 1e-11);
            TRY(igabem_line_matrices(line, 1e9, 4, NULL, kind ? NULL : l[k], NULL, kind ? c[k] : NULL));
            igabem_line_free(line);
        }
    for (double tolerance = 1e-3; tolerance > 1e-8; tolerance *= 1e-2) {
        igabem_line *line = line_of(text[1][0], 0.01, 3, conductor, metals, tolerance);
        TRY(igabem_line_matrices(line, 1e9, 4, r, l[1], g, c[1]));
        TRY(igabem_line_modes(line, 4, permittivities, voltages, NULL));
        for (int k = 0; k < 4; k++) {
            NEAR(r[k], sqrt(1e9 * PI * mu / 1e7) / mu * (l[2][k] - l[0][k]) / (2e-3 * h), 10 * tolerance * r[0]);
            NEAR(g[k], 2e9 * PI * 0.01 * 4 * (c[2][k] - c[0][k]) / 2e-4, 10 * tolerance * g[0]);
            const double *v = voltages + k / 2 * 2,
                         charges[] = {c[1][0] * v[0] + c[1][2] * v[1], c[1][1] * v[0] + c[1][3] * v[1]};
            NEAR(LIGHT * LIGHT * (l[1][k % 2] * charges[0] + l[1][k % 2 + 2] * charges[1]),
                 permittivities[k / 2] * voltages[k], 1e-12);
        }
        igabem_line_free(line);
    }
}

static void bad_lines_are_refused(void) {
    const double metals[] = {1e7, 1e7};
    igabem_line *line;
    composite c = compose("", "box 0 0 1 1; material .5 .5 1");
    FAILS(igabem_problem_line(c.problem, 4, (const int64_t[]){0, 1, -1, -1}, NULL, 2, metals, 1, &line),
          IGABEM_ERROR_PROBLEM, "touch at");
    FAILS(igabem_problem_line(c.problem, 4, (const int64_t[]){0, -1, -1, -1}, NULL, 1, metals, 1, &line),
          IGABEM_ERROR_ARGUMENT, "two conductors");
    FAILS(igabem_problem_line(c.problem, 4, (const int64_t[]){0, -1, 1, -1}, NULL, 2, metals, 0, &line),
          IGABEM_ERROR_ARGUMENT, "metres");
    FAILS(
        igabem_problem_line(c.problem, 4, (const int64_t[]){0, -1, 1, -1}, NULL, 2, (const double[]){1, NAN}, 1, &line),
        IGABEM_ERROR_ARGUMENT, "conductivity");
    FAILS(igabem_problem_set_loss_tangent(c.problem, 0, NULL, -1), IGABEM_ERROR_ARGUMENT, "loss tangent");
    CHECK(line == NULL, "a line was made");
    discard(&c);
}

/* By Green's formula, the integral of x times the flux less u nx is zero. */
static void the_boundary_rule_integrates_singular_fluxes(void) {
    const char *kinds[] = {"laplace 0", "material -.5 0 1"};
    static double xy[2 * 9000], normal[2 * 9000], weight[9000], u[9000], flux[9000];
    for (int i = 0; i < COUNT(kinds); i++) {
        composite c =
            compose("", "circle 0 0 1; box 0 0 .5 .3; %s; dirichlet 1; neumann 0 on 2; robin 2 0 on 0", kinds[i]);
        igabem_solution *solution = adapt_to(c.problem, 1e-9);
        int64_t count;
        double length = 0, green = 0, energy = 0;
        TRY(igabem_solution_boundary_rule(solution, 0, NULL, COUNT(u), xy, normal, weight, u, flux, &count));
        for (int k = 0; k < count; k++) {
            length += weight[k];
            green += weight[k] * (xy[2 * k] * flux[k] - u[k] * normal[2 * k]);
            energy += weight[k] * u[k] * flux[k];
        }
        CLOSE(length, 2 * PI + 1.6, 1e-12);
        NEAR(green, 0, 1e-8);
        CLOSE(energy, energy_of(solution), 1e-8);
        igabem_solution_free(solution);
        discard(&c);
    }
}

int main(int argc, char **argv) {
    RUN(forces_have_their_closed_forms);
    RUN(forces_at_corners_do_the_work_of_the_energy);
    RUN(peaks_are_finite_or_name_their_corner);
    RUN(coax_and_two_wires_have_their_closed_forms);
    RUN(coupled_striplines_have_cohns_impedances);
    RUN(losses_on_a_board_are_derivatives_at_every_tolerance);
    RUN(bad_lines_are_refused);
    RUN(the_boundary_rule_integrates_singular_fluxes);
    return failures != 0;
}
