/* What must hold on any outline. Usage: test_properties [CASES [FIRST_SEED]] */
#include "shapes.h"

static uint64_t seed;

static double between(double low, double high) {
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return low + (high - low) * (double)(seed >> 11) / 9007199254740992.0;
}

static int among(int count) { return (int)between(0, count); }

/* A loop of NURBS curves round a centre, between half the radius and all of it. The control points advance in
 * angle, so the loop does not cross itself. */
static void add_loop(igabem_sketch *sketch, double x, double y, double radius) {
    int curves = 3 + among(3), spread = among(3);
    double turn = between(0, 2 * PI), first = between(0.6, 1), start = first;
    for (int curve = 0; curve < curves; curve++) {
        int degree = 1 + among(5), count = degree + 1 + among(3) + (curves == 3 && degree < 3), reversed = among(2);
        double xy[2 * 9], weights[9], knots[15] = {0};
        for (int i = 0; i < count; i++) {
            double r = i == 0 ? start : i == count - 1 && curve == curves - 1 ? first : between(0.6, 1);
            double angle =
                turn + 2 * PI * ((curve * (count - 1) + i) % (curves * (count - 1))) / (curves * (count - 1));
            int at = reversed ? count - 1 - i : i;
            xy[2 * at] = x + radius * r * cos(angle), xy[2 * at + 1] = y + radius * r * sin(angle);
            weights[at] = exp(spread * between(-1, 1));
            start = i == count - 1 ? r : start;
        }
        for (int i = degree + 1; i <= count + degree; i++) knots[i] = knots[i - 1] + (i <= count ? between(0.1, 1) : 0);
        TRY(igabem_sketch_add_nurbs(sketch, degree, count, xy, weights, count + degree + 1, knots));
    }
}

/* Harmonic in the domain: a cubic, and a pole outside. */
static double pole[2];
static void harmonic(double x, double y, double *u, double *gradient) {
    double dx = x - pole[0], dy = y - pole[1], square = dx * dx + dy * dy;
    *u = x * x * x - 3 * x * y * y + y + 0.1 * log(square);
    gradient[0] = 3 * x * x - 3 * y * y + 0.2 * dx / square, gradient[1] = 1 - 6 * x * y + 0.2 * dy / square;
}

/* The user data are the factors of u and of its normal derivative. */
static int32_t datum(void *user, const igabem_points *at, double *values) {
    const double *factors = user;
    for (int64_t i = 0; i < at->count; i++) {
        double u, gradient[2];
        harmonic(at->xy[2 * i], at->xy[2 * i + 1], &u, gradient);
        values[i] =
            factors[0] * u + factors[1] * (gradient[0] * at->normal[2 * i] + gradient[1] * at->normal[2 * i + 1]);
    }
    return 0;
}

static void a_harmonic_function_comes_back(const igabem_geometry *geometry, int64_t curves) {
    static double dirichlet[] = {1, 0}, neumann[] = {0, 1}, robin[] = {3, 1};
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    igabem_solution *solution;
    double tolerance = pow(10, between(-7, -1.5)), xy[2 * 50], u[50], size, exact, gradient[2];
    igabem_options *options = with_tolerance(tolerance);
    for (int64_t curve = 0, mixed = among(2); curve < curves; curve++) {
        int kind = curve && mixed ? among(3) : 0;
        if (kind == 0) TRY(igabem_problem_set_dirichlet(problem, 1, &curve, 0, datum, dirichlet));
        if (kind == 1) TRY(igabem_problem_set_neumann(problem, 1, &curve, 0, datum, neumann));
        if (kind == 2) TRY(igabem_problem_set_robin(problem, 1, &curve, 3, 0, datum, robin));
    }
    CHECK(igabem_adapt(problem, NULL, options, &solution) == IGABEM_OK, "%s", igabem_last_error());
    for (int i = 0; i < 100; i++) xy[i] = between(-0.4, 0.4);
    for (int i = 0; i < 10; i++)
        TRY(igabem_geometry_evaluate(geometry, among((int)curves), 1, (double[]){between(0, 0.1)}, xy + 2 * i, NULL));
    if (solution) TRY(igabem_solution_estimate(solution, NULL, &size));
    if (solution) TRY(igabem_solution_potential(solution, 50, xy, u, NULL));
    for (int i = 0; i < 50 && solution; i++) {
        harmonic(xy[2 * i], xy[2 * i + 1], &exact, gradient);
        if (i < 10 || !isnan(u[i])) NEAR(u[i], exact, tolerance * size);
    }
    igabem_solution_free(solution), igabem_options_free(options), igabem_problem_free(problem);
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

/* The call makes its matrix symmetric, so one column is also found as fluxes. */
static void capacitances_are_symmetric_and_sum_to_zero(const igabem_geometry *geometry, int64_t curves, int64_t loops) {
    int64_t conductor[16], own[16], count;
    double c[9], tolerance = pow(10, between(-7, -2));
    igabem_options *options = with_tolerance(tolerance);
    igabem_problem *problem = laplace(geometry, IGABEM_INTERIOR);
    for (int64_t curve = 0; curve < curves; curve++) {
        TRY(igabem_geometry_curve(geometry, curve, conductor + curve, NULL));
        TRY(igabem_problem_set_dirichlet(problem, 1, &curve, conductor[curve] == 1, NULL, NULL));
    }
    TRY(igabem_capacitance_matrix(geometry, IGABEM_INTERIOR, curves, conductor, options, loops, c));
    igabem_solution *solution = adapt_to(problem, sqrt(tolerance));
    for (int64_t i = 0; i < loops; i++) {
        double sum = 0;
        for (int64_t j = 0; j < loops; j++) sum += c[j * loops + i];
        NEAR(sum, 0, 3 * tolerance * c[0]);
        TRY(igabem_geometry_component_curves(geometry, i, 16, own, &count));
        NEAR(c[i * loops + 1], flux_of(solution, count, own), 3 * tolerance * c[0]);
        NEAR(c[i * loops + 1], c[loops + i], 0);
    }
    igabem_solution_free(solution), igabem_problem_free(problem), igabem_options_free(options);
}

int main(int argc, char **argv) {
    long cases = argc > 1 ? atol(argv[1]) : 30, first = argc > 2 ? atol(argv[2]) : 0;
    igabem_context *context;
    TRY(igabem_context_new(1, 0, &context));
    for (long number = first; number < first + cases; number++) {
        igabem_sketch *sketch = new_sketch();
        int64_t curves;
        int before = failures;
        seed = (uint64_t)number * 0x9e3779b97f4a7c15u;
        int loops = 1 + among(3);
        /* A radius of 0.4 keeps the capacity below 1, and leaves a clear disc of 0.1 for the holes. */
        add_loop(sketch, 0, 0, 0.4);
        for (int hole = 1; hole < loops; hole++)
            add_loop(sketch, hole == 1 ? 0.05 : -0.05, 0, 0.049 * pow(between(0.1, 1), 2));
        pole[0] = between(0.45, 1), pole[1] = between(-1, 1);
        igabem_geometry *geometry = finish_in(context, sketch);
        TRY(igabem_geometry_counts(geometry, &curves, NULL, NULL));
        a_harmonic_function_comes_back(geometry, curves);
        refinement_and_both_solvers_behave(geometry);
        if (loops > 1) capacitances_are_symmetric_and_sum_to_zero(geometry, curves, loops);
        if (failures > before) printf("in case %ld\n", number), fflush(stdout);
        igabem_geometry_free(geometry);
    }
    igabem_context_free(context);
    return failures != 0;
}
