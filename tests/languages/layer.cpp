// The C++ layer, on a ring between radii 1 and 2 and on a crack.
#include <igabem.hpp>

#include <cstdio>
#include <fstream>
#include <set>

using namespace igabem;

static int failures;
static const double pi = std::acos(-1.0);

#define EXPECT(condition)                                                                                              \
    ((condition) ? void() : void((std::printf("line %d: not %s\n", __LINE__, #condition), failures++)))

static bool near(double a, double b, double tolerance = 1e-12) { return std::abs(a - b) < tolerance; }

template <class Exception, class Body> static std::optional<Exception> thrown_by(Body body) {
    try {
        body();
    } catch (const Exception &exception) {
        return exception;
    }
    return {};
}

static Geometry ring() {
    Sketch sketch;
    sketch.add_circle({0, 0}, 2);
    EXPECT(sketch.add_ellipse({0, 0}, {1, 0}, 1) == 1 && sketch.add_circle({0, 0}, 2) == 2);
    return Geometry(sketch, 0, Context(2));
}

static void curves_are_found() {
    const Geometry geometry = ring();
    EXPECT(geometry.curve_count() == 3 && geometry.closed_count() == 2 && geometry.open_count() == 0);
    EXPECT(near(geometry.area(), 3 * pi) && near(geometry.length(), 6 * pi) && near(geometry.bounds()[3], 2) &&
           near(geometry.centroid()[0], 0));
    EXPECT(geometry.curve(2).component == -1 && geometry.curve(1).range[1] == 1 && geometry.curve(1).layer.empty());
    EXPECT(geometry.repairs().size() == 1 && geometry.repairs()[0].kind == RepairKind::duplicate &&
           geometry.repairs()[0].curve == 2);
    EXPECT(geometry.component(1).parent == 0 && geometry.component(1).closed &&
           geometry.component(1).curves == Indices{1});
    EXPECT(near(geometry.evaluate(1, {0.25}).normal[0][1], -1) && near(geometry.nearest({0, 1.2}).distance, 0.2));

    std::ofstream("layer_cpp.dxf")
        << "0\nSECTION\n2\nENTITIES\n0\nCIRCLE\n8\nRim\n10\n0\n20\n0\n40\n9\n0\nRAY\n8\nRim\n0\nENDSEC\n0\nEOF\n";
    Sketch sketch;
    sketch.add_periodic(1, {{0, 0}, {1, 0}, {0, 1}}, {}, {0, 1, 2, 3});
    sketch.add_homogeneous(1, {{4, 4, 2}, {3, 2, 1}}, {0, 1});
    EXPECT(sketch.read_dxf("layer_cpp.dxf", "rim") == Indices{2} && sketch.unit().metres == 0);
    EXPECT(Geometry(sketch).layer_curves("RIM") == Indices{2} && Geometry(sketch).curve(2).layer == "Rim");
    EXPECT(near(Geometry(sketch).length(), 3 + std::sqrt(2) + 18 * pi) && near(logarithmic_capacity(geometry), 2));
    const Notice notice = sketch.notices().at(0);
    EXPECT(notice.reason == NoticeReason::unbounded && notice.entity == "RAY" && notice.layer == "Rim" &&
           notice.count == 1);
    EXPECT(notice.message == "1 RAY on layer \"Rim\": skipped, as a line without ends");
    EXPECT(Geometry(sketch).curves_on_layers({"rim", " RIM "}) == Indices{2});
    EXPECT(Sketch().read_dxf_layers("layer_cpp.dxf", {"rim"}) == Indices{0});
    EXPECT(thrown_by<Error>([&] { sketch.read_dxf_layers("layer_cpp.dxf", {"rim,rim"}); }));
    EXPECT(thrown_by<std::invalid_argument>([&] { sketch.add_polyline({{0, 0}, {1, 1}}, false, {1}); }));
    EXPECT(thrown_by<Error>([&] { sketch.write_svg("no/such.svg"); }).value().status == IGABEM_ERROR_FILE);
}

static void any_range_of_integers_is_a_list() {
    const auto is = [](const Curves &curves, const Indices &expected) {
        return curves.data() && Indices(curves.data(), curves.data() + curves.count()) == expected;
    };
    const short array[] = {2, 0};
    EXPECT(is(std::vector<int>{2, 0}, {2, 0}) && is(std::set<std::size_t>{2, 0}, {0, 2}) && is(array, {2, 0}));
    EXPECT(is(std::vector<int>(), {}) && is({}, {}) && is({3}, {3}) && is(0, {0}) && is(Indices{1}, {1}));
    static_assert(!std::is_convertible_v<Reals, Curves> && !std::is_convertible_v<std::string, Curves> &&
                  !std::is_convertible_v<std::vector<bool>, Curves>);
    const Geometry geometry = ring();
    const Matrix matrix = capacitance_matrix(geometry, Side::interior, std::vector<int>{0, 1, 0});
    EXPECT(near(matrix(1, 1), 2 * pi / std::log(2), 1e-10));
    EXPECT(capacitance_matrix(geometry, Side::interior, {0, 1, 0}).entries == matrix.entries);
    EXPECT(Marking(Space(geometry), std::vector<int>{1}).nodes() == Indices{1});
}

static void lambdas_outlive_their_problem() {
    const Solution solution = [] {
        auto problem = Problem::laplace(ring());
        problem.set_robin(
            all, 1, [scale = Reals{1.0}](const BoundaryPoint &at) { return scale[0] * (at.normal[0] + at.xy[0]); });
        problem.set_dirichlet({}, 99).set_neumann(1, [](double x, double) { return -x; });
        return adapt(problem, Options().set_tolerance(1e-11).set_solver(Solver::dense));
    }();
    EXPECT(near(solution.potential(1.5, 0), 1.5) && near(solution.gradient(0, 1.5)[0], 1) &&
           near(solution.energy(), 3 * pi));
    EXPECT(near(solution.boundary(0, {0}).u[0], 2) && near(solution.flux({0, 1}), 0) &&
           solution.estimate() < 1e-11 * solution.size());
    EXPECT(solution.history().unknowns.back() == solution.unknowns() && solution.iterations() == 0);
    solution.write_vtk("layer_cpp.vtu", 10);

    Sketch crack;
    crack.add_line({-1, 0}, {1, 0});
    const Solution opened =
        adapt(Problem::laplace(Geometry(crack), Side::exterior).set_neumann(0, 1), Options().set_tolerance(1e-3));
    EXPECT(std::abs(opened.face(0, Face::left, {0.5}).u[0] - 1) < 1e-3);
}

// Between the circles u is 1 - log2 r.
static void answers_are_wanted() {
    auto problem = Problem::laplace(ring());
    problem.set_dirichlet(0, 0).set_dirichlet(1, 1);
    const double charge = 2 * pi / std::log(2);
    const double allowed = 1e-6 * std::sqrt(charge);
    Options options;
    options.want_energy().want_flux(1).want_flux(all).want_potential({{1.5, 0}, {0, 1.2}}).want_potential(0, -1.5);
    const Solution solution = adapt(problem, options);
    const Reals errors = solution.wanted_errors();
    EXPECT(errors.size() == 6 && errors[0] <= 1e-6 * charge && errors[5] > 0 && errors[5] <= allowed);
    EXPECT(near(solution.energy(), charge, 1e-6 * charge) && near(solution.flux(1), charge, allowed));
    EXPECT(near(solution.potential(0, 1.2), 1 - std::log2(1.2), allowed));
    EXPECT(thrown_by<Error>([&] { options.want_potential(NAN, 0); }));
    EXPECT(thrown_by<Error>([&] { adapt(problem, options.want_flux(3)); }));
    EXPECT(adapt(problem, options.clear_wanted()).wanted_errors().empty());
}

static void the_steps_are_calls_of_their_own() {
    const Geometry geometry = ring();
    const Space space = Space(geometry, SpaceKind::discontinuous, 0).refine();
    const System system(Problem::single_layer(geometry, 1), space,
                        Options().set_solver(Solver::fast).set_accuracy(1e-12));
    const Reals x = system.solve().coefficients();
    EXPECT(near(system.apply(x)[3], system.rhs()[3]) &&
           near(system.matrix()(2, 1), space.matrix(Operator::single_layer)(2, 1)));
    EXPECT(system.solution_from(x).energy_error(
               [](const BoundaryPoint &at) { return at.curve ? 0 : -0.5 / std::log(2); }) < 1e-8);
    EXPECT(system.solve().indicators(Estimator::faermann).values().size() == 16 && space.node_count() == 16);
    EXPECT(space.nodes().curve[8] == 1 && space.collocation_points().parameter[0] == 0.0625 &&
           space.basis(1, 0).functions == Indices{8});
    EXPECT(space.refine(Marking(space, {1, 0})).element_count() == 17 &&
           (Marking(space, {1, 0}).nodes() == Indices{0, 1}));
}

static void exceptions_come_out_of_the_call() {
    struct Own {};
    auto problem = Problem::laplace(ring());
    problem.set_dirichlet(all, [](double, double) -> double { throw Own(); });
    EXPECT(thrown_by<Own>([&] { adapt(problem); }));
    problem.set_dirichlet(0, [](double x, double y) { return x * y; }).set_floating(1);
    Options options;
    options.set_method(Method::galerkin).set_estimator(Estimator::residual).set_theta(0.5).set_max_unknowns(1000);
    EXPECT(thrown_by<Own>([&] { adapt(problem, options.set_monitor([](const Progress &) -> bool { throw Own(); })); }));
    const auto cancelled = thrown_by<Shortfall<Solution>>(
        [&] { adapt(problem, options.set_monitor([](const Progress &told) { return told.step < 0; })); });
    EXPECT(cancelled && cancelled->status == IGABEM_ERROR_CANCELLED && cancelled->best.history().energy.size() == 1);
    EXPECT(near(adapt(problem, options.set_monitor(nullptr)).potential(1, 0), 0));
}

int main() {
    curves_are_found();
    any_range_of_integers_is_a_list();
    lambdas_outlive_their_problem();
    answers_are_wanted();
    the_steps_are_calls_of_their_own();
    exceptions_come_out_of_the_call();
    return failures != 0;
}
