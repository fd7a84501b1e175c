/* Elasticity and Stokes flow against closed forms and independent values. */
#include "solids.h"

static int32_t solver = IGABEM_SOLVER_AUTO;

static igabem_solution *solved(const composite *c, double tolerance) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    TRY(igabem_options_set_solver(options, solver));
    igabem_status status = igabem_adapt(c->problem, NULL, options, &solution);
    CHECK(!status, "%s at %g: %s", c->name, tolerance, igabem_last_error());
    igabem_options_free(options);
    return solution;
}

static void solves_within(composite c, double tolerance) {
    igabem_solution *solution = solved(&c, tolerance);
    CHECK(c.count > 0, "%s has no answers", c.name);
    for (int i = 0; i < c.count && solution; i++) {
        double error = error_of(&c, solution, c.answers + i);
        CHECK(error <= fmax(tolerance, c.digits), "%s at %g: answer %d errs by %.1e", c.name, tolerance, i, error);
    }
    igabem_solution_free(solution);
    discard(&c);
}

static void solves(composite c) { solves_within(c, 1e-7); }

static void refuses(composite c, const char *words) {
    igabem_solution *solution;
    FAILS(igabem_adapt(c.problem, NULL, NULL, &solution), IGABEM_ERROR_PROBLEM, words);
    discard(&c);
}

#define EACH_SOLVER for (solver = IGABEM_SOLVER_FAST; solver != IGABEM_SOLVER_AUTO; solver--)

static void every_reference_is_within_the_tolerance(void) {
    const double tolerances[] = {1e-3, 1e-6, 1e-8};
    for (const char *name = next_case(table_text("solids")); name; name = next_case(name))
        for (int k = 0; k < COUNT(tolerances); k++) solves_within(reference_solid(NULL, name), tolerances[k]);
}

static void wanted_energies_are_within_their_errors(void) {
    for (const char *name = next_case(table_text("solids")); name; name = next_case(name))
        for (double tolerance = 1e-3; tolerance > 5e-10; tolerance *= 1e-3) {
            composite c = reference_solid(NULL, name);
            if (is(c.answers, "energy")) {
                igabem_options *options = with_tolerance(tolerance);
                igabem_solution *solution;
                double error, energy = c.answers[0].x[0];
                TRY(igabem_options_want_energy(options));
                TRY(igabem_adapt(c.problem, NULL, options, &solution));
                TRY(igabem_solution_wanted_errors(solution, 1, &error, NULL));
                NEAR(energy_of(solution), energy, error + c.digits * energy);
                CHECK(error <= 1.01 * tolerance * energy, "%s at %g: %.1e", c.name, tolerance, error);
                igabem_solution_free(solution);
                igabem_options_free(options);
            }
            discard(&c);
        }
}

static const double ratios[] = {0.3, 0.4999, 0.4999999, 0.5};

/* In a tube of radii 1 and 2, u = A r + B / r. Its stresses are A / (1 - 2 nu) -+ B / r^2, if E = 1 + nu. */
static void a_tube_takes_every_poisson_ratio(void) {
    EACH_SOLVER for (int k = 0; k < COUNT(ratios); k++) {
        double nu = ratios[k], c = 1 - 2 * nu, mean = -1 / (1 + 4 * c), b = -4 * c * mean;
        const char *tube = "circle 0 0 2; circle 0 0 1; strain";
        solves(SOLID("free", "%s; elastic 1.5 0 %.17g %.17g; pressure 3 on 1; stress 1 0 -3 5 0; shift 0 2 0 %.17g; energy %.17g",
                     tube, 1 + nu, nu, 2 * c + 2, 6 * PI * (c + 4)));
        solves(SOLID("clamped", "%s; elastic 1.5 0 %.17g %.17g; displacement 0 0 on 0; pressure -1 on 1; stress 2 0 %.17g %.17g 0",
                     tube, 1 + nu, nu, b / 4 - mean, -mean - b / 4));
    }
}

static int32_t spreading(void *user, const igabem_points *at, double *values) {
    for (int64_t i = 0; i < 2 * at->count; i++) values[i] = at->xy[i];
    return (void)user, 0;
}

/* The pressure on a hole that is held all round has no field in an incompressible material. */
static void a_held_hole_has_its_true_pressure(void) {
    EACH_SOLVER for (int k = 0; k < COUNT(ratios); k++) {
        double nu = ratios[k], c = 1 - 2 * nu, b = 4 / (4 + c);
        composite tube = SOLID("swelling", "circle 0 0 2; circle 0 0 1; strain; elastic 1.5 0 %.17g %.17g; stress 1 0 %.17g %.17g 0",
                               1 + nu, nu, -0.75 * b, 1.25 * b);
        TRY(igabem_problem_set_displacement(tube.problem, CURVE(1), 0, 0, spreading, NULL));
        solves(tube);
    }
}

/* A solid that is closed on all sides has the mean stress of its change in area, and a fluid none. */
static void a_closed_body_has_its_mean_pressure(void) {
    EACH_SOLVER {
        for (int k = 0; k < 3; k++) {
            double nu = ratios[k], mean = 1 / (1 - 2 * nu);
            composite disc = SOLID("pumped", "circle 0 0 1; strain; elastic 0 0 %.17g %.17g; stress .3 .2 %.17g %.17g 0", 1 + nu, nu, mean, mean);
            TRY(igabem_problem_set_displacement(disc.problem, 0, NULL, 0, 0, spreading, NULL));
            solves(disc);
        }
        solves(SOLID("tank", "box 0 0 2 1; stokes; viscosity 1 .5 3; weight 1 .5 0 -10; displacement 0 0; stress 1 0 -5 -5 0; stress .3 .75 2.5 2.5 0;"
                             "force 0 10 on 0; shift 1 .5 0 0"));
        /* The pressure between the cylinders of the reference is C cos(theta) (r + 2.5 / r). */
        composite c = reference_solid(NULL, "stokes_concentric");
        igabem_solution *solution = solved(&c, 1e-8);
        double pressures[3], scale = 2 / (5 * log(2) - 3) * 2;
        TRY(igabem_solution_pressure(solution, 3, (const double[]){1, 0, -1.5, 0, 0, 2}, pressures));
        CLOSE(pressures[0], scale * 3.5, 1e-8);
        CLOSE(pressures[1], -scale * (1.5 + 2.5 / 1.5), 1e-8);
        NEAR(pressures[2], 0, 1e-8 * scale);
        igabem_solution_free(solution);
        discard(&c);
    }
}

/* In a flow with the remote stress 2 e, a round drop of viscosity k strains at the rate 2 e / (1 + k). */
static void drops_and_inclusions_strain_uniformly(void) {
    EACH_SOLVER for (double k = 1e-4; k < 2e4; k *= 100)
        solves_within(SOLID("drop", "circle 5 7 1; stokes; viscosity 0 0 1; viscosity 5 7 %.17g; remote 2 -2 0; stress 5.2 7.1 %.17g %.17g 0;"
                                    "stress 1e60 0 2 -2 0; shift 5.5 7 %.17g -7; energy inf; stored 5 7 %.17g",
                     k, 4 * k / (1 + k), -4 * k / (1 + k), 5 + 1 / (1 + k), 16 * PI * k / ((1 + k) * (1 + k))), 1e-6);
}

static void a_column_carries_its_weight(void) {
    /* Between smooth walls the strain is along y alone, with the modulus 1.2 if E = 1 and nu = 1/4. */
    solves(SOLID("silo", "box 1 0 2 3; strain; elastic 1.5 1 1 .25; weight 1.5 1 0 -2; sliding on 0 1 3; stress 1.5 1 %.17g -4 0;"
                         "shift 1.2 3 0 -7.5; energy 30; force 0 6 on 0; force -3 0 on 1; moment 9 on 0; moment 3 on 1; peak 4", -4.0 / 3));
    /* It hangs from its top, so nothing holds it. */
    solves(SOLID("hanging", "box -1 -2 1 2; plate; elastic 0 0 1 0; weight 0 0 0 -1; traction 0 4 on 2; stress .5 1 0 3 0;"
                            "energy %.17g; shift 0 0 0 %.17g; peak 4", 128.0 / 3, -10.0 / 9));
    solves(SOLID("layers", "box 0 0 1 1; box 0 1 1 2; plate; elastic .5 .5 2 0; elastic .5 1.5 1 0; weight .5 1.5 0 -1;"
                           "displacement 0 0 on 0; shift .3 2 0 -1; stored .5 .5 .5; stored .5 1.5 %.17g", 1.0 / 3));
}

static void material_slides_along_curves(void) {
    /* The tube is free to turn, and is as if it were clamped. */
    solves(SOLID("bearing", "circle 3 4 2; circle 3 4 1; strain; elastic 4.5 4 1.25 .25; pressure 3 on 1; sliding on 0;"
                            "stress 4 4 -3 1 0; shift 4 4 1.5 0; shift 3 6 0 0; stress 3 6 -.5 -1.5 0"));
    /* One polyline with a corner, turned by atan(3/4). */
    composite c = SOLID("corner", "line 0 0 -3 4; line -3 4 1 7; line 1 7 4 3; line 4 3 0 0; plate; elastic 0 3 1 0; sliding on 0 3;"
                                  "pressure 1 on 1 2; shift 1 7 -1 -7; stress 0 0 -1 -1 0; energy 50");
    solves(c);
    /* Half of the flow along a channel. */
    solves(SOLID("plug", "box 0 0 4 1; stokes; viscosity 1 .5 1; sliding on 0 2; displacement 1 0 on 3; shift 3 .3 1 0; stress 2 .5 0 0 0"));
}

static void cracks_may_kink_branch_and_end_on_others(void) {
    const char *plane = "strain; elastic 9 9 1 .3";
    /* A star of four arms under equal tension has K = 0.8636 s sqrt(pi a) (Stallybrass), and only opens. */
    solves_within(SOLID("cross", "line -1 0 1 0; line 0 -1 0 1; %s; pressure 1 on 0 1; digits 1e-4; tip 1 0 %.17g 0; tip 0 -1 %.17g 0",
                        plane, 0.8636 * sqrt(PI), 0.8636 * sqrt(PI)), 1e-5);
    /* An inclined crack in three curves that run either way. */
    solves(SOLID("inclined", "line -.6 -.8 0 0; line .3 .4 0 0; line .3 .4 .6 .8; %s; traction 0 0 on 0:2; remote 0 1 0;"
                             "tip .6 .8 %.17g %.17g; tip -1 -1 %.17g %.17g; stress .6 .8 nan nan nan", plane, .36 * sqrt(PI), .48 * sqrt(PI), .36 * sqrt(PI), .48 * sqrt(PI)));
    /* Two collinear cracks from 1/2 to 1 have K by the complete elliptic integrals of k^2 = 3/4. */
    double ratio = 1.2110560275684595 / 2.1565156474996432;
    solves(SOLID("collinear", "line -1 0 -.5 0; line .5 0 1 0; %s; pressure 1 on 0 1; tip 1 0 %.17g 0; tip .5 0 %.17g 0", plane,
                 sqrt(PI) * (1 - ratio) / sqrt(.75), sqrt(PI / 2) * (ratio - .25) / (.5 * sqrt(.75))));
    /* A crack on a line between two regions of one material. */
    solves(SOLID("divided", "line -1 0 1 0; line -2 0 2 0; arc 0 0 2 0 %.17g; %s; elastic 0 1 1 .3; pressure 1 on 0; tip 1 0 %.17g 0", PI, plane, sqrt(PI)));
    /* A short kink by an angle a has K_I = K cos^3(a/2) and K_II = K sin(a/2) cos^2(a/2), to first order. */
    solves_within(SOLID("kinked", "line -1 0 1 0; line 1 0 %.17g %.17g; %s; traction 0 0 on 0 1; remote 1 1 0; digits 1e-3; tip 2 0 %.17g %.17g",
                        1 + 1e-8 * cos(.1), 1e-8 * sin(.1), plane, sqrt(PI) * pow(cos(.05), 3), sqrt(PI) * sin(.05) * pow(cos(.05), 2)), 1e-6);
}

static void a_crack_opens_or_its_faces_overlap(void) {
    for (int sign = -1; sign < 2; sign += 2) {
        composite c = SOLID("crack", "line 1 0 -1 0; strain; elastic 0 5 1 0; pressure %d on 0", sign);
        igabem_solution *solution = solved(&c, 1e-8);
        double depth, xy[4], u[2], stress[3];
        int64_t tips;
        TRY(igabem_solution_face_displacement(solution, 0, IGABEM_FACE_RIGHT, 1, (const double[]){0.2}, u, stress));
        NEAR(u[1], sign * 1.6, 1e-8);
        NEAR(u[0], sign * -0.6, 1e-8);
        NEAR(stress[0], -sign, 1e-7);
        TRY(igabem_solution_overlap(solution, &depth, xy));
        NEAR(depth, sign < 0 ? 4 : 0, 1e-7);
        CHECK(sign < 0 ? hypot(xy[0], xy[1]) < 1e-6 : isnan(xy[0]), "the overlap is at %g", xy[0]);
        TRY(igabem_solution_tips(solution, 2, xy, &tips));
        CHECK(tips == 2 && xy[0] == 1 && xy[2] == -1, "%d tips", (int)tips);
        igabem_solution_free(solution);
        discard(&c);
    }
}

/* A rigid line of half length 1 in tension along it bears the stresses of Wang, Zhang and Chou (1985). */
static void a_rigid_line_holds_the_plane(void) {
    double kappa = 1.8, a = (kappa + 1) / (8 * kappa), root = 2 / sqrt(3);
    solves(SOLID("fibre", "line -1 0 1 0; strain; elastic 0 5 1 .3; displacement 0 0 on 0; remote 1 0 0; force 0 0 on 0; stress 2 0 %.17g %.17g 0",
                 1 + a * (kappa + 3) * (root - 1), -a * (kappa - 1) * (root - 1)));
}

static void the_peak_stress_may_lie_anywhere(void) {
    solves(SOLID("hole", "circle 0 0 1; plate; elastic 3 0 1 .3; remote .6 .6 .6; peak 3.6"));
    solves_within(SOLID("notch", "line 0 0 2 0; line 2 0 2 1; line 2 1 1 1; line 1 1 1 2; line 1 2 0 2; line 0 2 0 0; strain;"
                                 "elastic .5 .5 1 .3; sliding on 0 5; pressure -1 on 1; peak inf"), 1e-4);
    /* Two opposite pressures on a disc, each over 60 degrees, give most shear inside. Hondros's closed form has it. */
    composite c = SOLID("roller", "arc 0 0 1 %.17g %.17g; arc 0 0 1 %.17g %.17g; circle 0 0 1; strain; elastic 0 0 1 .5; pressure 1 on 0 1",
                        PI / 3, PI / 3, 4 * PI / 3, PI / 3);
    igabem_solution *solution = solved(&c, 1e-6);
    double peak, xy[2], expected = 0;
    for (double r = 0; r < 1; r += 1e-4) expected = fmax(expected, 3 / PI * (1 - r * r) / (1 - r * r + r * r * r * r));
    TRY(igabem_solution_peak_stress(solution, 0, NULL, &peak, xy));
    CHECK(peak >= expected * (1 - 1e-6) && peak < 1.01 * expected, "%.9f at (%g, %g), not %.9f", peak, xy[0], xy[1], expected);
    igabem_solution_free(solution);
    discard(&c);
}

/* Opening cracks have finite stresses on their faces, and a step in a pressure has them everywhere. */
static void only_singular_places_have_infinite_peaks(void) {
    const struct {
        const char *text;
        double x, y;
    } cases[] = {
        {"box 0 0 4 4; line 1 2 4 2; plate; elastic .5 .5 1 .3; pressure 0 on 4; pressure -1 on 0 2", 1, 2},
        {"box 0 0 4 4; line 0 2 3 2; strain; elastic .5 .5 1 .5; pressure 1 on 4", 3, 2},
        {"box 0 0 1 1; line 0 1 .5 1; plate; elastic .5 .5 1 .3; sliding on 0 1; traction 1 0 on 4", 0.5, 1},
        {"box 0 0 1 1; line .4 1 .6 1; plate; elastic .5 .5 1 .3; sliding on 0; pressure 1 on 4", NAN, NAN},
        {"box 0 0 4 4; line 1 2 3 2; plate; elastic .5 .5 1 .3; pressure 0 on 4; pressure -1 on 1 3", NAN, NAN},
    };
    for (int k = 0; k < COUNT(cases); k++)
        for (double tolerance = 1e-3; tolerance > 5e-8; tolerance /= 10) {
            composite c = solid_in(NULL, cases[k].text, cases[k].text);
            igabem_solution *solution = solved(&c, tolerance);
            double peak, xy[2];
            TRY(igabem_solution_peak_stress(solution, 0, NULL, &peak, xy));
            if (isnan(cases[k].x)) CHECK(peak > 0.9 && peak < 1.001, "case %d at %g: %g", k, tolerance, peak);
            else CHECK(isinf(peak) && xy[0] == cases[k].x && xy[1] == cases[k].y, "case %d at %g: %g at (%g, %g)", k, tolerance, peak, xy[0], xy[1]);
            igabem_solution_free(solution);
            discard(&c);
        }
}

/* An edge crack through half of a long strip has K = 2.82458 sqrt(pi a). */
static void half_a_crack_has_its_factor(void) {
    solves_within(SOLID("half", "box 0 0 1 4; line .5 0 1 0; plate; elastic .5 .5 1 .3; sliding on 4; pressure -1 on 2; tip .5 0 %.9f 0",
                        2.82458 * sqrt(PI / 2)), 1e-5);
}

static void half_a_crack_overlaps_its_mirror_image(void) {
    const char *outlines[] = {"line .2 0 .5 0; line 1 0 1 4; line 0 4 0 0", "line .5 0 .2 0; line 1 4 1 0; line 0 0 0 4"};
    for (int i = 0; i < 4; i++) {
        const int push = i % 2 ? 1 : -1;
        composite c = SOLID("half", "%s; line .5 0 1 0; line 0 4 1 4; line 0 0 .2 0; plate; elastic .5 .5 1 .3; sliding on 3; pressure %d on 4",
                            outlines[i / 2], push);
        igabem_solution *solution = solved(&c, 1e-5);
        double depth, u[2];
        TRY(igabem_solution_overlap(solution, &depth, NULL));
        TRY(igabem_solution_displacement(solution, 1, (const double[]){1e-9, 1e-9}, u, NULL));
        NEAR(depth, push > 0 ? -2 * u[1] : 0, 1e-3);
        igabem_solution_free(solution);
        discard(&c);
    }
}

static void a_coarse_space_gives_a_rough_factor(void) {
    composite c = SOLID("Griffith", "line -1 0 1 0; plate; elastic 0 5 1 .3; pressure 1 on 0");
    igabem_space *space;
    TRY(igabem_space_new(c.geometry, IGABEM_SPACE_NURBS, 3, &space));
    for (int level = 0; level < 8; level++, refine(&space, NULL)) {
        igabem_solution *solution = solve_on(c.problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_AUTO);
        double k[2];
        TRY(igabem_solution_intensity(solution, 1, 0, k));
        CLOSE(k[0], sqrt(PI), 0.4 * pow(0.65, level));
        igabem_solution_free(solution);
    }
    igabem_space_free(space);
    discard(&c);
}

static void a_pressure_that_strains_nothing_costs_no_digits(void) {
    solves(SOLID("layers", "box 0 0 1 2; line 0 1 1 1; stokes; viscosity .5 .5 1; viscosity .5 1.5 50; weight .5 .5 0 -1; weight .5 1.5 0 -.8;"
                           "displacement 0 0; stress .5 .5 -.45 -.45 0; stress .5 1.5 .45 .45 0; shift .3 .9 0 0; peak 0"));
    solves_within(SOLID("ambient", "box 0 0 5 1; stokes; viscosity 1 .5 1; sliding on 0 3; pressure 100001 on 1; pressure 100000 on 2;"
                                   "shift 4 .5 -1 .125"), 1e-6);
    solves(SOLID("wheel", "circle 0 0 1; strain; elastic 0 0 1 .3; sliding; weight 0 0 0 -1; force 0 %.17g", PI));
}

static int32_t bending(void *user, const igabem_points *at, double *values) {
    for (int64_t i = 0; i < at->count; i++) values[i] = -at->xy[2 * i + 1];
    return (void)user, 0;
}

/* Pure bending has sxx = y. Rounding in the largest displacement, which grows as the square of the length, sets a limit. */
static void a_slender_beam_is_right_or_says_so(void) {
    EACH_SOLVER for (double length = 10; length < 2e5; length *= 10) {
        composite c = SOLID("beam", "box 0 -1 %.17g 1; plate; elastic 1 0 1 0; displacement 0 0 on 3; energy %.17g; stress %.17g 1 1 0 0; shift %.17g 0 0 %.17g",
                            length, length * 2 / 3, length / 3, length, -length * length / 2);
        igabem_solution *solution;
        const double tolerance = length > 1e3 ? 1e-4 : 5e-6;
        igabem_options *options = with_tolerance(tolerance);
        TRY(igabem_options_set_solver(options, solver));
        TRY(igabem_problem_set_pressure(c.problem, CURVE(1), 0, bending, NULL));
        igabem_status status = igabem_adapt(c.problem, NULL, options, &solution);
        CHECK(!status || (status == IGABEM_ERROR_TOLERANCE && length > 1e3), "%g: %s", length, igabem_last_error());
        for (int i = 0; i < c.count && !status; i++)
            CHECK(error_of(&c, solution, c.answers + i) <= tolerance, "%g: answer %d errs by %.1e", length, i, error_of(&c, solution, c.answers + i));
        igabem_solution_free(solution);
        igabem_options_free(options);
        discard(&c);
    }
}

/* A straight cubic whose speed has a double zero in its middle. */
static void a_rib_that_stands_still_ends_in_an_answer_or_a_reason(void) {
    igabem_sketch *sketch = new_sketch();
    igabem_problem *problem;
    igabem_solution *solution;
    igabem_options *options = with_tolerance(1e-2);
    TRY(igabem_sketch_add_nurbs(sketch, 3, 4, (double[]){0, 1.5, 4, 3, 0, 1.5, 4, 3}, NULL, 8,
                                (double[]){0, 0, 0, 0, 1, 1, 1, 1}));
    igabem_geometry *geometry = finish(sketch);
    TRY(igabem_problem_elasticity(geometry, IGABEM_PLANE_STRAIN, &problem));
    TRY(igabem_problem_set_elastic(problem, CURVE(0), 1, 0.3));
    TRY(igabem_problem_set_displacement(problem, CURVE(0), 2, 0, NULL, NULL));
    igabem_status status = igabem_adapt(problem, NULL, options, &solution);
    CHECK(!status || status == IGABEM_ERROR_TOLERANCE, "%s", igabem_last_error());
    double u[2];
    TRY(igabem_solution_displacement(solution, 1, (const double[]){1, 5}, u, NULL));
    NEAR(u[0], 2, 1e-9);
    igabem_solution_free(solution), igabem_options_free(options), igabem_problem_free(problem);
    igabem_geometry_free(geometry);
}

static void the_steps_converge_with_both_estimators(void) {
    const char *names[] = {"cook", "crack_pressure", "stokes_concentric"};
    for (int k = 0; k < 2 * COUNT(names); k++) {
        composite c = reference_solid(NULL, names[k / 2]);
        int32_t estimator = k % 2 ? IGABEM_ESTIMATOR_FAERMANN : IGABEM_ESTIMATOR_RESIDUAL;
        igabem_space *space;
        igabem_solution *solution = NULL;
        TRY(igabem_space_new(c.geometry, k % 2 ? IGABEM_SPACE_DISCONTINUOUS : IGABEM_SPACE_NURBS, 2, &space));
        for (int step = 0; step < 30; step++) {
            igabem_solution_free(solution);
            solution = solve_on(c.problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_AUTO);
            double size, estimate = estimate_of(solution, estimator), error = sqrt(error_of(&c, solution, c.answers));
            TRY(igabem_solution_estimate(solution, NULL, &size));
            CHECK(step < 4 || (error < estimate / size && estimate / size < 30 * error), "%s, step %d: %.1e for %.1e", c.name, step, estimate / size, error);
            if (estimate < 5e-4 * size) break;
            refine_by_estimate(&space, solution, estimator);
        }
        for (int i = 0; i < c.count; i++) CHECK(error_of(&c, solution, c.answers + i) < 2e-3, "%s: answer %d errs by %.1e", c.name, i, error_of(&c, solution, c.answers + i));
        igabem_solution_free(solution);
        igabem_space_free(space);
        discard(&c);
    }
}

static void threads_change_no_bit(void) {
    double values[2][6];
    for (int threads = 1; threads <= 2; threads++) {
        igabem_context *context;
        TRY(igabem_context_new(3 * threads - 2, 0, &context));
        composite c = solid_in(context, "sieve", "box 0 0 6 6; holes 6 6 .3; stokes; viscosity .1 .1 1; displacement 0 0; pressure 1 on 3; pressure 0 on 1");
        igabem_solution *solution = solved(&c, 1e-3);
        TRY(igabem_solution_displacement(solution, 1, (const double[]){3, 2.5}, values[threads - 1], values[threads - 1] + 2));
        values[threads - 1][5] = energy_of(solution);
        igabem_solution_free(solution);
        discard(&c);
        igabem_context_free(context);
    }
    CHECK(!memcmp(values[0], values[1], sizeof *values) && values[0][0] > 0, "%.17g and %.17g", values[0][0], values[1][0]);
}

static void ill_posed_problems_are_refused_with_their_cause(void) {
    const char *block = "box 0 0 1 1; plate; elastic .5 .5 1 .3";
    refuses(SOLID("pushed", "%s; pressure 1 on 0", block), "net force of (0.000e0, 1.000e0)");
    refuses(SOLID("twisted", "%s; traction 1 0 on 0; traction -1 0 on 2", block), "do not balance");
    refuses(SOLID("skidding", "%s; sliding on 0; traction 1 0 on 2", block), "do not balance");
    refuses(SOLID("falling", "%s; weight .5 .5 0 -1", block), "region 1");
    refuses(SOLID("remote", "%s; remote 1 0 0", block), "remote stress needs a material");
    refuses(SOLID("loose", "circle 0 0 1; circle 0 0 2; strain; elastic 0 0 1 .3; elastic 1.5 0 1 .3; displacement 0 0 on 1; traction 0 0 on 0; weight 0 0 1 0"), "do not balance");
    refuses(SOLID("pin", "circle 0 0 1; strain; elastic 3 0 1 .3; traction 1 0 on 0"), "in the unbounded plane");
    refuses(SOLID("cavity", "box 0 0 1 1; stokes; viscosity .5 .5 1; displacement 0 0; displacement 2 0 on 3"), "net inflow of 2.000e0");
    refuses(SOLID("guide", "line 0 0 1 0; strain; elastic 3 0 1 .3; sliding on 0"), "one side only");
    refuses(SOLID("empty", "box 0 0 1 1; strain"), "no region has a material");

    composite c = SOLID("debonded", "circle 0 0 1; arc 0 0 1 0 1; strain; elastic 0 0 9 .3; elastic 3 0 1 .3; pressure 1 on 1");
    igabem_solution *solution = solved(&c, 1e-3);
    double k[2];
    FAILS(igabem_solution_intensity(solution, 1, 0, k), IGABEM_ERROR_PROBLEM, "lies on an interface");
    igabem_solution_free(solution);
    discard(&c);
    c = SOLID("rib", "line -1 0 1 0; line 1 -1 1 1; plate; elastic 0 5 1 .3; pressure 1 on 0; displacement 0 0 on 1");
    solution = solved(&c, 1e-3);
    FAILS(igabem_solution_intensity(solution, 1, 0, k), IGABEM_ERROR_PROBLEM, "whose displacement is given");
    TRY(igabem_solution_intensity(solution, -1, 0, k));
    igabem_solution_free(solution);
    discard(&c);
}

static void calls_for_the_wrong_kind_are_refused(void) {
    composite solid = SOLID("solid", "box 0 0 1 1; plate; elastic .5 .5 1 .3; pressure 1"),
              heat = compose("heat", "box 0 0 1 1; material .5 .5 1; dirichlet 1");
    igabem_solution *stressed = solved(&solid, 1e-3), *warm = solved(&heat, 1e-3);
    double x[8] = {.5, .5};
    const igabem_status wrong = IGABEM_ERROR_ARGUMENT;
    FAILS(igabem_problem_set_elastic(solid.problem, 0, NULL, 1, 0.51), wrong, "Poisson's ratio is 0.51");
    FAILS(igabem_problem_set_elastic(solid.problem, 0, NULL, NAN, 0.3), wrong, "Young's modulus is NaN");
    FAILS(igabem_problem_set_body_force(solid.problem, CURVE(0), 1, 0), wrong, "unbounded");
    FAILS(igabem_problem_set_traction(solid.problem, 0, NULL, 0, INFINITY, NULL, NULL), wrong, "finite");
    FAILS(igabem_problem_set_viscosity(solid.problem, 0, NULL, 1), wrong, "only a Stokes flow");
    FAILS(igabem_problem_set_material(solid.problem, 0, NULL, 1), wrong, "only a diffusion problem");
    FAILS(igabem_problem_set_dirichlet(solid.problem, 0, NULL, 1, NULL, NULL), wrong, "take displacements");
    FAILS(igabem_problem_set_sliding(heat.problem, 0, NULL), wrong, "only elasticity");
    FAILS(igabem_solution_potential(stressed, 1, x, x + 2, NULL), wrong, "no potential");
    FAILS(igabem_solution_boundary(stressed, 0, 1, x, x + 2, NULL), wrong, "no potential");
    FAILS(igabem_solution_flux(stressed, 0, NULL, x + 2), wrong, "no flux");
    FAILS(igabem_solution_force(stressed, 0, NULL, x + 2, NULL), wrong, "reactions");
    FAILS(igabem_solution_peak_field(stressed, 0, NULL, x + 2, NULL), wrong, "peak stress");
    FAILS(igabem_solution_energy_derivative(stressed, spreading, NULL, x + 2), wrong, "no derivatives");
    FAILS(igabem_solution_displacement(warm, 1, x, x + 2, NULL), wrong, "only elasticity");
    FAILS(igabem_solution_reaction(warm, 0, NULL, x + 2, NULL), wrong, "only elasticity");
    FAILS(igabem_solution_intensity(stressed, 0, 0, x + 2), IGABEM_ERROR_PROBLEM, "no crack has a tip");
    igabem_solution_free(stressed), igabem_solution_free(warm);
    discard(&solid), discard(&heat);
}

int main(int argc, char **argv) {
    RUN(every_reference_is_within_the_tolerance);
    RUN(wanted_energies_are_within_their_errors);
    RUN(a_tube_takes_every_poisson_ratio);
    RUN(a_held_hole_has_its_true_pressure);
    RUN(a_closed_body_has_its_mean_pressure);
    RUN(drops_and_inclusions_strain_uniformly);
    RUN(a_column_carries_its_weight);
    RUN(material_slides_along_curves);
    RUN(cracks_may_kink_branch_and_end_on_others);
    RUN(a_crack_opens_or_its_faces_overlap);
    RUN(a_rigid_line_holds_the_plane);
    RUN(the_peak_stress_may_lie_anywhere);
    RUN(only_singular_places_have_infinite_peaks);
    RUN(half_a_crack_has_its_factor);
    RUN(half_a_crack_overlaps_its_mirror_image);
    RUN(a_coarse_space_gives_a_rough_factor);
    RUN(a_pressure_that_strains_nothing_costs_no_digits);
    RUN(a_slender_beam_is_right_or_says_so);
    RUN(a_rib_that_stands_still_ends_in_an_answer_or_a_reason);
    RUN(the_steps_converge_with_both_estimators);
    RUN(threads_change_no_bit);
    RUN(ill_posed_problems_are_refused_with_their_cause);
    RUN(calls_for_the_wrong_kind_are_refused);
    return failures != 0;
}
