/* What must hold on any outline. Usage: test_properties [CASES [FIRST_SEED [TOLERANCE]]]
 *
 * A call that reports success must be right. One on a hard problem may fall short instead, if it says so. */
#include "outlines.h"

/* The calls that ran the loop, and those of them that fell short. */
static long calls, shortfalls;

/* The tolerance of every call, or 0 for random ones. */
static double given_tolerance;

static double tolerance_between(double low, double high) {
    double random = pow(10, between(low, high));
    return given_tolerance ? given_tolerance : random;
}

/* With random tolerances, a limit on the unknowns keeps the hardest cases quick. */
static igabem_options *limited_to(double tolerance) {
    igabem_options *options = with_tolerance(tolerance);
    TRY(igabem_options_set_max_unknowns(options, given_tolerance ? 50000 : 5000));
    return options;
}

static int is_met(igabem_status status, int is_hard) {
    calls++, shortfalls += status != IGABEM_OK;
    CHECK(status == IGABEM_OK || (is_hard && status == IGABEM_ERROR_TOLERANCE), "%s", igabem_last_error());
    if (status == IGABEM_ERROR_TOLERANCE) printf("  short: %s\n", igabem_last_error());
    return status == IGABEM_OK;
}

/* u is the real part of a function that is analytic in the domain: a cubic, and a pole outside. */
static point pole;
static point analytic(point z) { return z * z * z - I * z + 0.1L / (z - pole); }
static point slope(point z) { return 3 * z * z - I - 0.1L / ((z - pole) * (z - pole)); }
static long double length_form(point z, point step) { return cabsl(step) + 0 * creall(z); }
static long double value_form(point z, point step) { return creall(analytic(z)) * cabsl(step); }
static long double flux_form(point z, point step) { return cimagl(slope(z) * step); }
static long double energy_form(point z, point step) { return creall(analytic(z)) * flux_form(z, step); }

/* The user data are the factors of u and of its normal derivative. */
static int32_t datum(void *user, const igabem_points *at, double *values) {
    const double *factors = user;
    for (int64_t i = 0; i < at->count; i++) {
        point z = at->xy[2 * i] + I * at->xy[2 * i + 1], normal = at->normal[2 * i] + I * at->normal[2 * i + 1];
        values[i] = (double)creall(factors[0] * analytic(z) + factors[1] * slope(z) * normal);
    }
    return 0;
}

/* On the boundary, just outside it, and inside. */
static void check_potentials(const outline *o, const igabem_solution *solution, double level, double allowed) {
    enum { POINTS = 48 };
    double xy[2 * POINTS], u[POINTS], on_boundary;
    for (int i = 0; i < POINTS; i++) {
        int64_t curve = among(i < 8 ? o->count : o->outer_count);
        double t = between(0, last_parameter(&o->curves[curve]));
        point z = point_at(&o->curves[curve], t, NULL), turned = z * cexpl(-I * o->turn);
        if (i < 8) {
            TRY(igabem_solution_boundary(solution, curve, 1, &t, &on_boundary, NULL));
            NEAR(on_boundary, (double)creall(analytic(z)) - level, allowed);
        }
        double radius = (double)hypotl(creall(turned), cimagl(turned) / o->squash);
        z *= i < 16 ? 1.001 : 1 - (1 - o->clear / radius) * between(0.001, 0.999);
        xy[2 * i] = (double)creall(z), xy[2 * i + 1] = (double)cimagl(z);
    }
    TRY(igabem_solution_potential(solution, POINTS, xy, u, NULL));
    for (int i = 8; i < POINTS; i++)
        if (i < 16) CHECK(isnan(u[i]), "point %d is outside", i);
        else NEAR(u[i], (double)creall(analytic(xy[2 * i] + I * xy[2 * i + 1])) - level, allowed);
}

/* The least and the greatest that the estimate was, over the true error. */
static double sharpest = INFINITY, bluntest;

static void check_estimate(const igabem_solution *solution) {
    static double flux[] = {0, 1};
    double estimate, error;
    TRY(igabem_solution_estimate(solution, &estimate, NULL));
    TRY(igabem_solution_energy_error(solution, datum, flux, &error));
    CHECK(error <= estimate && estimate <= 10 * error, "the estimate is %.3g, and the error %.3g", estimate, error);
    sharpest = fmin(sharpest, estimate / error), bluntest = fmax(bluntest, estimate / error);
}

/* A negative seed poses the same problem with one material. */
static int is_diffusion;

static igabem_problem *interior_problem(const outline *o, const igabem_geometry *geometry) {
    igabem_problem *problem;
    int64_t curves[64], region;
    if (!is_diffusion) return laplace(geometry, IGABEM_INTERIOR);
    for (int i = 0; i < o->count; i++) curves[i] = i;
    TRY(igabem_geometry_regions_within(geometry, o->count, curves, 1, &region, NULL));
    TRY(igabem_problem_diffusion(geometry, &problem));
    TRY(igabem_problem_set_material(problem, 1, &region, 1));
    return problem;
}

static void a_harmonic_function_comes_back(const outline *o, const igabem_geometry *geometry) {
    enum { DIRICHLET, NEUMANN, ROBIN, MIXED } kind = among(4);
    double alpha = among(2) ? 3 : pow(10, between(-10, 10)), tolerance = tolerance_between(-7, -1.5);
    double factors[][2] = {{1, 0}, {0, 1}, {alpha, 1}};
    igabem_problem *problem = interior_problem(o, geometry);
    igabem_options *options = limited_to(tolerance);
    igabem_solution *solution;
    for (int64_t curve = 0; curve < o->count; curve++) {
        int own = kind != MIXED ? (int)kind : curve ? among(3) : DIRICHLET;
        if (own == DIRICHLET) TRY(igabem_problem_set_dirichlet(problem, 1, &curve, 0, datum, factors[own]));
        if (own == NEUMANN) TRY(igabem_problem_set_neumann(problem, 1, &curve, 0, datum, factors[own]));
        if (own == ROBIN) TRY(igabem_problem_set_robin(problem, 1, &curve, alpha, 0, datum, factors[own]));
    }
    enum { WANTS_ENERGY, WANTS_FLUX, WANTS_POTENTIAL, WANTS_ALL } wish = among(2) ? WANTS_ALL : among(3);
    int64_t wanted_curve = among(o->count);
    point inside = mapped(o, 0.12 * cexpl(I * between(0, 2 * PI)));
    if (o->kind == NARROW_GAP) inside = mapped(o, -0.5 * (o->clear + 0.4));
    const double xy[] = {(double)creall(inside), (double)cimagl(inside)};
    if (wish == WANTS_ENERGY) TRY(igabem_options_want_energy(options));
    if (wish == WANTS_FLUX) TRY(igabem_options_want_flux(options, 1, &wanted_curve));
    if (wish == WANTS_POTENTIAL) TRY(igabem_options_want_potential(options, 1, xy));
    if (is_met(igabem_adapt(problem, NULL, options, &solution), o->kind != PLAIN || (kind == ROBIN && alpha < 1e-4))) {
        double energy = integral(o->curves, o->count, energy_form), allowed = tolerance * sqrt(energy), mean = 0;
        if (kind == NEUMANN)
            mean = integral(o->curves, o->count, value_form) / integral(o->curves, o->count, length_form);
        if (wish == WANTS_ALL || wish == WANTS_ENERGY) CLOSE(energy_of(solution), energy, tolerance);
        for (int64_t curve = 0; curve < o->count; curve++)
            if (wish == WANTS_FLUX ? curve == wanted_curve : wish == WANTS_ALL && among(2))
                NEAR(flux_of(solution, 1, &curve), integral(&o->curves[curve], 1, flux_form), allowed);
        if (wish == WANTS_POTENTIAL)
            NEAR(u_at(solution, xy[0], xy[1]), (double)creall(analytic(inside)) - mean, allowed);
        if (wish == WANTS_ALL) check_potentials(o, solution, mean, allowed);
        if (kind == DIRICHLET && o->kind == PLAIN) check_estimate(solution);
    }
    igabem_solution_free(solution), igabem_options_free(options), igabem_problem_free(problem);
}

DATUM(against_the_flow, -ny)

/* The flow along y past a body, and the body as a conductor in a field along x, have conjugate potentials. */
static void conjugate_fields_have_one_energy(const outline *o, const igabem_geometry *geometry) {
    double tolerance = tolerance_between(-6, -2), energies[2] = {NAN, NAN};
    igabem_options *options = limited_to(tolerance);
    igabem_problem *problem = laplace(geometry, IGABEM_EXTERIOR);
    int met = 0;
    if (among(2)) TRY(igabem_options_want_energy(options));
    for (int is_flow = 0; is_flow < 2; is_flow++) {
        igabem_solution *solution;
        if (is_flow) TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, against_the_flow, NULL));
        else TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
        if (is_met(igabem_adapt(problem, NULL, options, &solution), o->kind != PLAIN))
            met++, energies[is_flow] = energy_of(solution);
        igabem_solution_free(solution);
    }
    if (met == 2) CLOSE(energies[1], energies[0], 2 * tolerance);
    igabem_problem_free(problem), igabem_options_free(options);
}

/* Exchanging electrodes and insulated sides inverts the conductance (Keller). */
static void dual_conductances_are_inverse(const outline *o, const igabem_geometry *geometry) {
    const int64_t conductors[][5] = {{0, -1, 1, -1, -1}, {-1, 0, -1, 1, 1}};
    double tolerance = tolerance_between(-8, -2), c[2][4];
    igabem_options *options = limited_to(tolerance);
    int met = 0;
    for (int k = 0; k < 2; k++)
        met += is_met(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, o->count, conductors[k], options, 2, c[k]),
                      o->kind != PLAIN);
    if (met == 2) NEAR(c[0][0] * c[1][0], 1, 2 * tolerance);
    igabem_options_free(options);
}

typedef struct {
    int64_t count, curve[4096];
    double parameter[4096];
    int32_t multiplicity[4096];
} nodes;

static void nodes_of(const igabem_space *space, nodes *own) {
    TRY(igabem_space_counts(space, NULL, &own->count, NULL));
    TRY(igabem_space_nodes(space, 4096, NULL, own->curve, own->parameter, own->multiplicity));
}

/* Every node stays with at least its multiplicity, and neighbouring elements stay within a factor of two of the
 * ratio of the first mesh's elements that hold them. */
static void check_meshes(const nodes *first, const nodes *coarse, const nodes *fine) {
    int64_t kept = 0, holder = 0;
    double last_share = 0;
    for (int64_t i = 0; i < fine->count; i++) {
        if (kept < coarse->count && fine->curve[i] == coarse->curve[kept] &&
            fine->parameter[i] == coarse->parameter[kept])
            kept += fine->multiplicity[i] >= coarse->multiplicity[kept];
        while (holder + 1 < first->count &&
               (first->curve[holder + 1] < fine->curve[i] ||
                (first->curve[holder + 1] == fine->curve[i] && first->parameter[holder + 1] <= fine->parameter[i])))
            holder++;
        int inside = holder + 1 < first->count && first->curve[holder] == fine->curve[i] &&
                     first->curve[holder + 1] == fine->curve[i] && first->parameter[holder] <= fine->parameter[i];
        double share = inside ? (fine->parameter[i + 1] - fine->parameter[i]) /
                                    (first->parameter[holder + 1] - first->parameter[holder])
                              : 0;
        CHECK(!share || !last_share || fabs(log2(share / last_share)) < 1.001, "shares %g and %g", last_share, share);
        last_share = share;
    }
    NEAR(kept, coarse->count, 0);
}

static void refinement_and_both_solvers_behave(const igabem_geometry *geometry) {
    static double dirichlet[] = {1, 0};
    static nodes first, coarse, fine;
    igabem_problem *problem;
    igabem_space *space;
    igabem_system *system;
    double last = 0;
    TRY(igabem_problem_single_layer(geometry, NULL, NULL, datum, dirichlet, &problem));
    TRY(igabem_space_new(geometry, among(2), among(5) - 1, &space));
    nodes_of(space, &first);
    for (int step = 0; step < 4; step++) {
        igabem_solution *solution = solve_on(problem, space, IGABEM_METHOD_GALERKIN, IGABEM_SOLVER_DENSE);
        CHECK(energy_of(solution) >= last * (1 - 1e-13), "the energy falls from %.16g to %.16g", last,
              energy_of(solution));
        last = energy_of(solution);
        nodes_of(space, &coarse);
        refine_by_estimate(&space, solution, among(2));
        nodes_of(space, &fine);
        check_meshes(&first, &coarse, &fine);
        igabem_solution_free(solution);
    }
    int method = among(2);
    igabem_solution *dense = solve_on(problem, space, method, IGABEM_SOLVER_DENSE),
                    *fast = solve_on(problem, space, method, IGABEM_SOLVER_FAST);
    CLOSE(energy_of(fast), energy_of(dense), 1e-10);

    /* Products use the expansions both ways round, so their symmetry is not built in. */
    int64_t n = dimension_of(space);
    double *x = malloc(4 * n * sizeof *x), forms[2] = {0}, size = 0;
    for (int64_t i = 0; i < 2 * n; i++) x[i] = between(-1, 1);
    TRY(igabem_assemble(problem, space, NULL, &system));
    for (int k = 0; k < 2; k++) TRY(igabem_system_apply(system, n, x + k * n, x + (2 + k) * n));
    for (int64_t i = 0; i < 2 * n; i++)
        forms[i / n] += x[(i + n) % (2 * n)] * x[2 * n + i], size += x[i] * x[2 * n + i];
    NEAR(forms[0], forms[1], 1e-13 * size);
    free(x), igabem_system_free(system), igabem_solution_free(dense), igabem_solution_free(fast);
    igabem_space_free(space), igabem_problem_free(problem);
}

/* The call takes energies where it can, and makes its matrix symmetric. So one column is also found as fluxes. */
static void capacitances_are_the_charges_of_separate_solves(const outline *o, const igabem_geometry *geometry) {
    int64_t conductor[16], own[16], count, n = o->loops;
    double c[9], tolerance = tolerance_between(-7, -2);
    igabem_options *options = limited_to(tolerance);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    igabem_solution *solution = NULL;
    for (int64_t curve = 0, insulated = among(2); curve < o->count; curve++) {
        TRY(igabem_geometry_curve(geometry, curve, conductor + curve, NULL));
        TRY(igabem_problem_set_dirichlet(problem, 1, &curve, conductor[curve] == 1, NULL, NULL));
        if (curve == 0 && insulated) conductor[0] = -1;
        if (conductor[curve] < 0) TRY(igabem_problem_set_neumann(problem, 1, &curve, 0, NULL, NULL));
    }
    if (is_met(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, o->count, conductor, options, n, c),
               o->kind != PLAIN) &&
        is_met(igabem_adapt(problem, NULL, options, &solution), o->kind != PLAIN))
        for (int64_t i = 0; i < n; i++) {
            TRY(igabem_geometry_component_curves(geometry, i, 16, own, &count));
            NEAR(c[i * n + 1], flux_of(solution, count, own), tolerance * sqrt(c[n + 1]) * (1 + sqrt(c[i * n + i])));
        }
    igabem_solution_free(solution), igabem_problem_free(problem), igabem_options_free(options);
}

static void run_case(const igabem_context *context, long number) {
    int before = failures;
    long short_before = shortfalls;
    is_diffusion = number < 0;
    seed = (uint64_t)labs(number) * 0x9e3779b97f4a7c15u;
    outline o = random_outline(labs(number) % FAMILIES);
    igabem_geometry *geometry = geometry_of_outline(context, &o);
    double distance = between(0.45, 1);
    pole = distance * cexpl(I * between(0, 2 * PI));
    a_harmonic_function_comes_back(&o, geometry);
    if (o.kind == PLAIN) refinement_and_both_solvers_behave(geometry);
    else if (o.loops > 1) capacitances_are_the_charges_of_separate_solves(&o, geometry);
    else if (o.count > 3 && among(2)) dual_conductances_are_inverse(&o, geometry);
    else conjugate_fields_have_one_energy(&o, geometry);
    if (failures > before || shortfalls > short_before) printf("in case %ld\n", number), fflush(stdout);
    igabem_geometry_free(geometry);
}

/* Rare kinds: thin parts on which GMRES is slow, fluxes of curves that end in a gap or a cusp, and of stiff Robin curves. */
static void run_rare_cases(const igabem_context *context) {
    const long seeds[] = {538, 2080, 2529, 5338, 1214, 1491, 5930, 623, 1253, -1214, -1491, -5930, -623, -1253};
    for (int i = 0; i < COUNT(seeds); i++) run_case(context, seeds[i]);

    /* These must not even fall short: a hairpin inside a span, a change of condition in a cusp, and thin parts with no
     * Dirichlet curve. */
    const long solvable[] = {63, 74, 86, 3, 23, 33}, short_before = shortfalls;
    given_tolerance = 1e-6;
    for (int i = 0; i < COUNT(solvable); i++) run_case(context, solvable[i]);
    NEAR(shortfalls, short_before, 0);
}

int main(int argc, char **argv) {
    long cases = argc > 1 ? atol(argv[1]) : 48, first = argc > 2 ? atol(argv[2]) : 0;
    given_tolerance = argc > 3 ? atof(argv[3]) : 0;
    igabem_context *context;
    TRY(igabem_context_new(1, 0, &context));
    for (long number = first; number < first + cases; number++) run_case(context, number);
    if (argc == 1) run_rare_cases(context);
    printf("%ld of %ld calls fell short; estimates were %.2f to %.2f times the error\n", shortfalls, calls, sharpest,
           bluntest);
    igabem_context_free(context);
    return failures != 0;
}
