/* Elasticity and Stokes flow on seeded random outlines. The arguments are a count of outlines, the first seed and a
 * tolerance for all. */
#include "outlines.h"
#include "solids.h"

/* The field of point forces that lie outside the material, plus a rigid motion, in a unit of length. */
typedef struct {
    int count;
    double mu, nu, unit;
    double complex at[3], force[3], shift, turn;
} field;

/* Kolosov's potentials of each force are phi = -F log z / 2 pi (1 + kappa), and psi = -kappa conj of its factor times
 * log z. Returns the displacement. */
static double complex exact(const field *f, double x, double y, double *mean, double complex *deviator) {
    double kappa = 3 - 4 * f->nu;
    double complex z = (x + I * y) / f->unit, u = f->shift + I * f->turn * z;
    *mean = 0, *deviator = 0;
    for (int i = 0; i < f->count; i++) {
        double complex d = z - f->at[i], a = -f->force[i] / (2 * PI * (1 + kappa));
        u += (2 * kappa * a * log(cabs(d)) - d * conj(a / d)) / (2 * f->mu);
        *mean += 2 * creal(a / d) / f->unit;
        *deviator += conj(conj(d) * a / (d * d) + kappa * conj(a) / d) / f->unit;
    }
    return u;
}

static int32_t displacement(void *user, const igabem_points *at, double *values) {
    double mean;
    double complex deviator;
    for (int64_t i = 0; i < at->count; i++) {
        double complex u = exact(user, at->xy[2 * i], at->xy[2 * i + 1], &mean, &deviator);
        values[2 * i] = creal(u), values[2 * i + 1] = cimag(u);
    }
    return 0;
}

static int32_t traction(void *user, const igabem_points *at, double *values) {
    double mean;
    double complex deviator;
    for (int64_t i = 0; i < at->count; i++) {
        exact(user, at->xy[2 * i], at->xy[2 * i + 1], &mean, &deviator);
        double complex n = at->normal[2 * i] + I * at->normal[2 * i + 1], t = mean * n + deviator * conj(n);
        values[2 * i] = creal(t), values[2 * i + 1] = cimag(t);
    }
    return 0;
}

static const field *current;

static long double work(point z, point step) {
    double mean;
    double complex deviator, n = -I * (double complex)step;
    double complex u = exact(current, (double)creall(z), (double)cimagl(z), &mean, &deviator);
    return creal(conj(u) * (mean * n + deviator * conj(n)));
}

/* By a composite rule of Gauss, since `work` has only the digits of a double. */
static double energy_in(const outline *o, const field *f) {
    const double nodes[] = {-0.8611363115940526, -0.3399810435848563, 0.3399810435848563, 0.8611363115940526};
    const double weights[] = {0.3478548451374538, 0.6521451548625461, 0.6521451548625461, 0.3478548451374538};
    long double sum = 0;
    current = f;
    for (const nurbs *c = o->curves; c < o->curves + o->count; c++)
        for (int span = c->degree; span < c->count; span++)
            for (int i = 0; i < 4 * 400; i++) {
                double half = (c->knots[span + 1] - c->knots[span]) / 800;
                point velocity = 0, z = point_at(c, c->knots[span] + half * (2 * (i / 4) + 1 + nodes[i % 4]), &velocity);
                sum += work(z, c->sense * velocity) * half * weights[i % 4];
            }
    return (double)sum;
}

static int count = 24, first, shortfalls;
static double fixed_tolerance;

/* Each curve gets the field's displacement or its traction. `kind` is 0 for all of the first, 1 for all of the second. */
static igabem_problem *pose(const igabem_geometry *geometry, const outline *o, field *f, int kind, int *is_held) {
    igabem_problem *problem;
    int64_t region;
    point inside = f->unit * mapped(o, 0.15 * I);
    TRY(igabem_problem_elasticity(geometry, IGABEM_PLANE_STRAIN, &problem));
    TRY(igabem_geometry_region_at(geometry, (double)creall(inside), (double)cimagl(inside), &region));
    TRY(igabem_problem_set_elastic(problem, 1, &region, 2 * f->mu * (1 + f->nu), f->nu));
    *is_held = 0;
    for (int curve = 0; curve < o->count; curve++) {
        int is_fixed = kind < 2 ? !kind : among(2);
        TRY(is_fixed ? igabem_problem_set_displacement(problem, CURVE(curve), 0, 0, displacement, f)
                     : igabem_problem_set_traction(problem, CURVE(curve), 0, 0, traction, f));
        *is_held |= is_fixed ? 1 : 2;
    }
    return problem;
}

static field random_field(const outline *o) {
    const double ratios[] = {0.3, 0, -0.6, 0.45, 0.4999, 0.4999999, 0.5, 0.5};
    field f = {.count = 2, .mu = pow(10, between(-9, 12)), .nu = ratios[among(COUNT(ratios))], .unit = 1};
    for (int i = 0; i < 3; i++) {
        f.at[i] = between(0.5, 1) * cexp(I * between(0, 2 * PI));
        f.force[i] = f.mu * (between(-1, 1) + I * between(-1, 1));
    }
    if (o->loops > 1) f.at[f.count++] = (double complex)mapped(o, 0.05);
    f.shift = among(2) * between(-3, 3), f.turn = among(2) * between(-1, 1);
    return f;
}

static outline scaled(outline o, double unit) {
    for (int k = 0; k < o.count * 32; k++) o.curves[k / 32].xy[k % 32] *= unit;
    return o;
}

/* Whatever the unit of length, the material and the solver. */
static void point_forces_outside_come_back(void) {
    for (int index = first; index < first + count; index++) {
        seed = 977 * (uint64_t)index + 5;
        outline o = random_outline(index % 8 == 7 ? REPEATED_POINTS : PLAIN);
        field f = random_field(&o);
        double energy = energy_in(&o, &f), size = sqrt(energy / f.mu), tolerance = pow(10, between(-7, -2));
        tolerance = fixed_tolerance ? fixed_tolerance : tolerance;
        f.unit = among(2) ? 1 : ldexp(1, among(60) - 30);
        outline drawn = scaled(o, f.unit);
        igabem_geometry *geometry = geometry_of_outline(NULL, &drawn);
        int is_held, only_energy = !among(4);
        igabem_problem *problem = pose(geometry, &o, &f, among(4), &is_held);
        igabem_options *options = with_tolerance(tolerance);
        igabem_solution *solution;
        TRY(igabem_options_set_solver(options, among(2) ? IGABEM_SOLVER_FAST : IGABEM_SOLVER_AUTO));
        TRY(igabem_options_set_max_unknowns(options, 60000));
        if (only_energy) TRY(igabem_options_want_energy(options));
        igabem_status status = igabem_adapt(problem, NULL, options, &solution);
        if (status) printf("seed %d, nu %.7f at %.1e: %s\n", index, f.nu, tolerance, igabem_last_error()), shortfalls++;
        CHECK(!status || status == IGABEM_ERROR_TOLERANCE, "seed %d", index);
        if (!status) CHECK(fabs(energy_of(solution) / energy - 1) <= tolerance, "seed %d: the energy errs by %.1e at %.1e", index, energy_of(solution) / energy - 1, tolerance);
        for (int k = 0; k < 8 && !status && !only_energy; k++) {
            /* Four points inside, and four on the curves. */
            const nurbs *c = &o.curves[among(o.count)];
            point z = f.unit * (k < 4 ? mapped(&o, between(0.102, 0.11) * cexp(I * between(0, 2 * PI)))
                                      : point_at(c, between(0.05, 0.95) * last_parameter(c), NULL));
            double xy[] = {(double)creall(z), (double)cimagl(z)}, u[2], s[3], mean;
            double complex deviator, expected = exact(&f, xy[0], xy[1], &mean, &deviator);
            TRY(igabem_solution_displacement(solution, 1, xy, u, s));
            if (k >= 4 && (isnan(u[0]) || (o.kind == REPEATED_POINTS && isnan(s[0])))) continue;
            double miss = cabs(0.5 * (s[0] - s[1]) + I * s[2] - deviator), gross = cabs(deviator) + fabs(mean);
            /* A closed body of an incompressible material has its own level of pressure. */
            if (is_held != 1 || f.nu < 0.49) miss += fabs(0.5 * (s[0] + s[1]) - mean);
            double scale = fmax(gross, 2 * f.mu * size / (0.4 * f.unit)) * (k < 4 ? 1 : 30);
            CHECK(miss <= tolerance * scale, "seed %d: stress %d errs by %.1e at %.1e", index, k, miss / scale, tolerance);
            CHECK(is_held == 2 || cabs(u[0] + I * u[1] - expected) <= tolerance * size, "seed %d: displacement %d errs by %.1e at %.1e",
                  index, k, cabs(u[0] + I * u[1] - expected) / size, tolerance);
        }
        igabem_solution_free(solution);
        igabem_options_free(options);
        igabem_problem_free(problem);
        igabem_geometry_free(geometry);
    }
    CHECK(shortfalls <= count / 50, "%d of %d calls fell short", shortfalls, count);
}

static void rigid_motions_have_no_stress(void) {
    for (int index = first; index < first + count / 4; index++) {
        seed = 613 * (uint64_t)index + 1;
        outline o = random_outline(PLAIN);
        field f = random_field(&o);
        f.count = 0, f.shift = 1 - 2 * I, f.turn = index % 2;
        igabem_geometry *geometry = geometry_of_outline(NULL, &o);
        int is_held;
        igabem_problem *problem = pose(geometry, &o, &f, 2, &is_held);
        TRY(igabem_problem_set_displacement(problem, CURVE(0), 0, 0, displacement, &f));
        igabem_solution *solution = adapt_to(problem, 1e-6);
        point z = mapped(&o, 0.105 * I);
        double xy[] = {(double)creall(z), (double)cimagl(z)}, u[2], s[3];
        TRY(igabem_solution_displacement(solution, 1, xy, u, s));
        NEAR(cabs(u[0] + I * u[1] - f.shift - I * f.turn * (double complex)z), 0, 1e-9);
        NEAR((fabs(s[0]) + fabs(s[1]) + fabs(s[2])) / f.mu, 0, 1e-8);
        igabem_solution_free(solution);
        igabem_problem_free(problem);
        igabem_geometry_free(geometry);
    }
}

/* Two supports each move by themselves, with the other one fixed: the force on either is the same. The corners are truly
 * singular here. */
static void work_is_reciprocal(void) {
    for (int index = first; index < first + count / 4; index++) {
        seed = 419 * (uint64_t)index + 3;
        outline o = random_outline(PLAIN);
        if (o.loops == 1) add_loop(&o, 0.05, 0.04);
        field f = random_field(&o);
        igabem_geometry *geometry = geometry_of_outline(NULL, &o);
        const int64_t supports[] = {0, o.count - 1};
        const double motions[2][2] = {{between(-1, 1), 1}, {1, between(-1, 1)}};
        double works[2], energies[2];
        for (int k = 0; k < 2; k++) {
            igabem_problem *problem;
            double force[2];
            TRY(igabem_problem_elasticity(geometry, IGABEM_PLANE_STRAIN, &problem));
            TRY(igabem_problem_set_elastic(problem, REGION(geometry, 0.105, 0), f.mu, f.nu));
            TRY(igabem_problem_set_displacement(problem, 1, supports + k, motions[k][0], motions[k][1], NULL, NULL));
            TRY(igabem_problem_set_displacement(problem, 1, supports + 1 - k, 0, 0, NULL, NULL));
            igabem_solution *solution = adapt_to(problem, 1e-3);
            TRY(igabem_solution_reaction(solution, 1, supports + 1 - k, force, NULL));
            works[k] = force[0] * motions[1 - k][0] + force[1] * motions[1 - k][1], energies[k] = energy_of(solution);
            igabem_solution_free(solution);
            igabem_problem_free(problem);
        }
        NEAR(works[0], works[1], 1e-3 * sqrt(energies[0] * energies[1]));
        igabem_geometry_free(geometry);
    }
}

int main(int argc, char **argv) {
    if (argc > 1) count = atoi(argv[1]);
    if (argc > 2) first = atoi(argv[2]);
    if (argc > 3) fixed_tolerance = atof(argv[3]);
    argc = 1;
    RUN(point_forces_outside_come_back);
    RUN(rigid_motions_have_no_stress);
    RUN(work_is_reciprocal);
    return failures != 0;
}
