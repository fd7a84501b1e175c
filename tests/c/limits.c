/* Past a limit a call fails and the handles still work. On hard data the loop ends, and says so if it falls short. */
#include "shapes.h"
#include "solids.h"

#define PAST(call, words) FAILS(call, IGABEM_ERROR_LIMIT, words)

static void each_stated_limit_is_refused(void) {
    static double xy[2 * 34], knots[68];
    igabem_sketch *sketch = new_sketch();
    igabem_context *context;
    igabem_space *space, *finer;
    igabem_marking *marking;
    for (int i = 0; i < 68; i++) xy[i] = i, knots[i] = i >= 34;
    PAST(igabem_context_new(1025, 0, &context), "1024");
    PAST(igabem_sketch_add_nurbs(sketch, 33, 34, xy, NULL, 68, knots), "32");
    PAST(igabem_sketch_add_polyline(sketch, INT64_MAX, xy, NULL, 0), "no memory holds");
    FILE *huge = fopen("huge.dxf", "w");
    CHECK(!fseek(huge, 1L << 30, SEEK_SET) && fputc(0, huge) == 0 && !fclose(huge), "huge.dxf was not written");
    PAST(igabem_sketch_read_dxf(sketch, "huge.dxf", NULL), "1 GiB");
    remove("huge.dxf");

    TRY(igabem_sketch_add_line(sketch, 0, 0, 1, 0));
    igabem_geometry *geometry = finish(sketch);
    PAST(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 17, &space), "16");
    TRY(igabem_space_new(geometry, IGABEM_SPACE_NURBS, 0, &space));
    for (int level = 0; level <= 200; level++) {
        TRY(igabem_marking_new(space, CURVE(0), &marking));
        if (level < 200) refine(&space, marking);
    }
    PAST(igabem_refine(space, marking, &finer), "200");
    NEAR(dimension_of(space), 201, 0);
}

static int32_t refuse_in_the_end(void *calls_left, const igabem_progress *progress) {
    return (void)progress, --*(int *)calls_left < 0;
}

/* The monitor cancels at each of its calls in turn, until the work is done before that. */
static void each_physics_keeps_the_limits_and_can_be_cancelled(void) {
    igabem_context *cramped;
    TRY(igabem_context_new(1, 100000, &cramped));
    for (int is_solid = 0; is_solid < 2; is_solid++) {
        composite (*load)(const igabem_context *, const char *) = is_solid ? reference_solid : reference;
        const char *name = is_solid ? "cook" : "iso10211_case2";
        composite c = load(NULL, name), without_room = load(cramped, name);
        igabem_options *options = with_tolerance(1e-5);
        igabem_solution *solution;
        PAST(igabem_adapt(without_room.problem, NULL, options, &solution), "memory limit");
        int calls = 0, left;
        TRY(igabem_options_set_monitor(options, refuse_in_the_end, &left));
        for (igabem_status status; left = calls, (status = igabem_adapt(c.problem, NULL, options, &solution)); calls++) {
            NEAR(status, IGABEM_ERROR_CANCELLED, 0);
            igabem_solution_free(solution);
        }
        CHECK(calls > 0, "%s never asked the monitor", name);
        CLOSE(energy_of(solution), c.answers[0].x[0], 1e-5);
        TRY(igabem_options_set_monitor(options, NULL, NULL));
        TRY(igabem_options_set_max_unknowns(options, 200));
        FAILS(igabem_adapt(c.problem, NULL, options, &solution), IGABEM_ERROR_TOLERANCE, "200");
        discard(&c), discard(&without_room);
    }
}

/* Its full width at half height is a thousandth of the diameter, which is 2. */
static double bump_angle;
DATUM(bump, 1 + exp2(-pow(hypot(x - cos(bump_angle), y - sin(bump_angle)) / 1e-3, 2)))

static void a_narrow_bump_is_found_wherever_it_is(void) {
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 1);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, bump, NULL));
    for (int place = 0; place < 40; place++) {
        bump_angle = 2 * PI * uniform_random();
        igabem_solution *solution = adapt_to(problem, 1e-3);
        /* The centre has the mean of the boundary values. */
        CLOSE(u_at(solution, 0, 0) - 1, 1e-3 * sqrt(PI / log(2)) / (2 * PI), 1e-3);
        igabem_solution_free(solution);
    }
}

DATUM(saddle, x *x - y * y + y)
DATUM(kinked, fabs(x - 0.3137))
DATUM(wild, sin(1 / (x - 0.3137)))
DATUM(white, uniform_random())

/* Either the tolerance is met, or the call says why not and has a solution. */
static igabem_solution *outcome(const igabem_problem *problem, double tolerance, int *met) {
    igabem_options *options = with_tolerance(tolerance);
    igabem_solution *solution;
    igabem_status status = igabem_adapt(problem, NULL, options, &solution);
    *met = status == IGABEM_OK;
    CHECK(*met || (status == IGABEM_ERROR_TOLERANCE && solution), "status %d: %s", status, igabem_last_error());
    printf("  %s\n", *met ? "met" : igabem_last_error());
    return solution;
}

static void cusps_end_in_an_answer_or_a_reason(void) {
    int met;
    for (int choice = 0; choice < 4; choice++) {
        /* Three half circles on one line, which meet in three cusps. */
        igabem_sketch *sketch = new_sketch();
        TRY(igabem_sketch_add_polyline(sketch, 3, (const double[]){1, 0, -1, 0, 0.2, 0}, (const double[]){1, -1, -1},
                                       1));
        igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, saddle, NULL));
        double tolerance = choice & 1 ? 1e-10 : 1e-4;
        if (choice < 2) {
            double u = u_at(outcome(problem, tolerance, &met), 0.1, 0.8);
            NEAR(u, 0.17, met ? tolerance : 1e-6);
            continue;
        }
        /* The domain runs into a cusp on the axis, where the solution is zero by symmetry. */
        sketch = new_sketch();
        TRY(igabem_sketch_add_arc(sketch, 1, 0, 1, PI, -PI));
        TRY(igabem_sketch_add_arc(sketch, -1, 0, 1, 0, PI));
        TRY(igabem_sketch_add_arc(sketch, 0, 0, 2, PI, PI));
        problem = laplace(finish(sketch), IGABEM_EXTERIOR);
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, abscissa, NULL));
        double u = u_at(outcome(problem, tolerance, &met), 0, 3);
        NEAR(u, 0, met ? tolerance : 1e-6);
    }
}

static void hard_data_end_in_an_answer_or_a_reason(void) {
    const igabem_function data[] = {saddle, kinked, wild, white};
    igabem_sketch *sketch = new_sketch();
    add_circle(sketch, 0, 0, 1);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    for (int i = 0, met; i < COUNT(data); i++) {
        TRY(igabem_problem_set_dirichlet(problem, 0, NULL, 0, data[i], NULL));
        double u = u_at(outcome(problem, i ? 1e-6 : 1e-300, &met), 0, 0), a = 0.3137;
        CHECK(met == (data[i] == kinked), "datum %d", i);
        if (i < 2) NEAR(u, i ? 2 / PI * (sqrt(1 - a * a) + a * asin(a)) : 0, i ? 1e-6 : 1e-12);
    }
}

/* The flux through a unit square from a side at 300 to one in a fluid at 2 is 298 / (1 + 1 / alpha). */
static void a_huge_alpha_fixes_the_value(void) {
    igabem_sketch *sketch = new_sketch();
    add_box(sketch, 0, 0, 1, 1);
    igabem_problem *problem = laplace(finish(sketch), IGABEM_INTERIOR);
    TRY(igabem_problem_set_neumann(problem, 0, NULL, 0, NULL, NULL));
    TRY(igabem_problem_set_dirichlet(problem, CURVE(3), 300, NULL, NULL));
    for (double alpha = 1e5; alpha < 1e31; alpha *= 1e5) {
        int met;
        TRY(igabem_problem_set_robin(problem, CURVE(1), alpha, 2 * alpha, NULL, NULL));
        igabem_solution *solution = outcome(problem, 1e-6, &met);
        CHECK(met, "alpha %g: %s", alpha, igabem_last_error());
        CLOSE(flux_of(solution, CURVE(3)), 298 / (1 + 1 / alpha), 1e-6);
    }
}

int main(int argc, char **argv) {
    RUN(each_stated_limit_is_refused);
    RUN(each_physics_keeps_the_limits_and_can_be_cancelled);
    RUN(a_narrow_bump_is_found_wherever_it_is);
    RUN(cusps_end_in_an_answer_or_a_reason);
    RUN(a_huge_alpha_fixes_the_value);
    RUN(hard_data_end_in_an_answer_or_a_reason);
    return failures != 0;
}
