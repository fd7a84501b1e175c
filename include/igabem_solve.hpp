// The second half of igabem.hpp, which is the header to include: problems, options and solutions.
#ifndef IGABEM_SOLVE_HPP
#define IGABEM_SOLVE_HPP

#include <cmath>

#include "igabem.hpp"

namespace igabem {

class Problem : public detail::Owner<igabem_problem, igabem_problem_free>, detail::MoveOnly {
  public:
    static Problem laplace(const Geometry &geometry, Side side = Side::interior) {
        return Problem(detail::result<igabem_problem *>(igabem_problem_laplace, geometry.get(), detail::code(side)),
                       {});
    }
    /// V phi = f + (K + sigma) g. One of the two may be std::nullopt.
    static Problem single_layer(const Geometry &geometry, const std::optional<Datum> &f,
                                const std::optional<Datum> &g = {}) {
        const Datum first = f ? f->as_function() : Datum(0), second = g ? g->as_function() : Datum(0);
        return Problem(detail::result<igabem_problem *>(igabem_problem_single_layer, geometry.get(), first.callback(),
                                                        first.function.get(), second.callback(), second.function.get()),
                       {first.function, second.function});
    }
    /// -div(k grad u - p) = f, with every region void so far.
    static Problem diffusion(const Geometry &geometry) {
        return Problem(detail::result<igabem_problem *>(igabem_problem_diffusion, geometry.get()), {});
    }
    static Problem elasticity(const Geometry &geometry, Plane plane) {
        return Problem(detail::result<igabem_problem *>(igabem_problem_elasticity, geometry.get(), detail::code(plane)), {});
    }
    /// It takes the calls of elasticity, with the velocity as the displacement.
    static Problem stokes(const Geometry &geometry) {
        return Problem(detail::result<igabem_problem *>(igabem_problem_stokes, geometry.get()), {});
    }
    Problem &set_material(const Regions &in, double k) {
        return set(0, igabem_problem_set_material(get(), in.count(), in.data(), k));
    }
    Problem &set_anisotropic(const Regions &in, double kxx, double kxy, double kyy) {
        return set(0, igabem_problem_set_anisotropic(get(), in.count(), in.data(), kxx, kxy, kyy));
    }
    Problem &set_void(const Regions &in) { return set(0, igabem_problem_set_void(get(), in.count(), in.data())); }
    Problem &set_source(const Regions &in, double f) {
        return set(0, igabem_problem_set_source(get(), in.count(), in.data(), f));
    }
    Problem &set_polarisation(const Regions &in, Point p) {
        return set(0, igabem_problem_set_polarisation(get(), in.count(), in.data(), p[0], p[1]));
    }
    Problem &set_loss_tangent(const Regions &in, double tangent) {
        return set(0, igabem_problem_set_loss_tangent(get(), in.count(), in.data(), tangent));
    }
    Problem &set_contact(const Curves &on, double resistance) {
        return set(0, igabem_problem_set_contact(get(), on.count(), on.data(), resistance));
    }
    Problem &set_applied_field(Point g) { return set(0, igabem_problem_set_applied_field(get(), g[0], g[1])); }
    Problem &set_periodic(const Curves &on, const Curves &partners, double sign = 1, double jump = 0) {
        return set(0, igabem_problem_set_periodic(get(), on.count(), on.data(), partners.count(), partners.data(), sign,
                                                  jump));
    }
    Problem &set_dirichlet(const Curves &on, const Datum &u) {
        return set(
            u, igabem_problem_set_dirichlet(get(), on.count(), on.data(), u.constant, u.callback(), u.function.get()));
    }
    Problem &set_neumann(const Curves &on, const Datum &flux) {
        return set(flux, igabem_problem_set_neumann(get(), on.count(), on.data(), flux.constant, flux.callback(),
                                                    flux.function.get()));
    }
    Problem &set_robin(const Curves &on, double alpha, const Datum &datum) {
        return set(datum, igabem_problem_set_robin(get(), on.count(), on.data(), alpha, datum.constant,
                                                   datum.callback(), datum.function.get()));
    }
    Problem &set_floating(const Curves &on, double flux = 0) {
        return set(0, igabem_problem_set_floating(get(), on.count(), on.data(), flux));
    }
    Problem &set_elastic(const Regions &in, double young, double poisson) {
        return set(0, igabem_problem_set_elastic(get(), in.count(), in.data(), young, poisson));
    }
    Problem &set_viscosity(const Regions &in, double viscosity) {
        return set(0, igabem_problem_set_viscosity(get(), in.count(), in.data(), viscosity));
    }
    Problem &set_body_force(const Regions &in, Point force) {
        return set(0, igabem_problem_set_body_force(get(), in.count(), in.data(), force[0], force[1]));
    }
    Problem &set_remote_stress(Stress own) { return set(0, igabem_problem_set_remote_stress(get(), own[0], own[1], own[2])); }
    Problem &set_displacement(const Curves &on, const VectorDatum &u) { return set_vector(igabem_problem_set_displacement, on, u); }
    Problem &set_traction(const Curves &on, const VectorDatum &t) { return set_vector(igabem_problem_set_traction, on, t); }
    Problem &set_pressure(const Curves &on, const Datum &p) {
        return set(p, igabem_problem_set_pressure(get(), on.count(), on.data(), p.constant, p.callback(), p.function.get()));
    }
    Problem &set_sliding(const Curves &on) { return set(0, igabem_problem_set_sliding(get(), on.count(), on.data())); }

  private:
    template <class Call> Problem &set_vector(Call call, const Curves &on, const VectorDatum &own) {
        detail::check(call(get(), on.count(), on.data(), own.constant[0], own.constant[1], own.callback, own.function.get()));
        if (own.function) kept_.push_back(own.function);
        return *this;
    }
    Problem(igabem_problem *raw, detail::Kept functions) : Owner(raw, std::move(functions)) {}
    Problem &set(const Datum &datum, igabem_status status) {
        detail::check(status);
        if (datum.function) kept_.push_back(datum.function);
        return *this;
    }
};

struct Options : detail::Owner<igabem_options, igabem_options_free>, detail::MoveOnly {
    /// Returns whether to go on.
    using Monitor = std::function<bool(const Progress &)>;

    Options() : Owner(detail::result<igabem_options *>(igabem_options_new)) {}
    Options &set_method(Method method) { return set(igabem_options_set_method(get(), detail::code(method))); }
    Options &set_estimator(Estimator estimator) {
        return set(igabem_options_set_estimator(get(), detail::code(estimator)));
    }
    Options &set_solver(Solver solver) { return set(igabem_options_set_solver(get(), detail::code(solver))); }
    Options &set_theta(double theta) { return set(igabem_options_set_theta(get(), theta)); }
    Options &set_tolerance(double tolerance) { return set(igabem_options_set_tolerance(get(), tolerance)); }
    Options &set_max_unknowns(Index unknowns) { return set(igabem_options_set_max_unknowns(get(), unknowns)); }
    Options &set_accuracy(double accuracy) { return set(igabem_options_set_accuracy(get(), accuracy)); }
    Options &set_monitor(Monitor monitor) {
        const auto own = std::make_shared<Monitor>(std::move(monitor));
        kept_.push_back(own);
        return set(igabem_options_set_monitor(get(), *own ? report : nullptr, own.get()));
    }
    /// Wishes add up. With any, `adapt` stops as soon as those answers are good, and promises nothing of the others.
    Options &want_energy() { return set(igabem_options_want_energy(get())); }
    Options &want_flux(const Curves &through) {
        return set(igabem_options_want_flux(get(), through.count(), through.data()));
    }
    Options &want_potential(const Points &xy) {
        return set(igabem_options_want_potential(get(), detail::size(xy), detail::flat(xy)));
    }
    Options &want_potential(double x, double y) { return want_potential(Points{Point{x, y}}); }
    Options &clear_wanted() { return set(igabem_options_clear_wanted(get())); }

  private:
    Options &set(igabem_status status) { return detail::check(status), *this; }
    static std::int32_t report(void *user, const igabem_progress *progress) {
        return detail::guarded([&] { return (*static_cast<Monitor *>(user))(*progress) ? 0 : 1; });
    }
};

class Indicators : public detail::Owner<igabem_indicators, igabem_indicators_free> {
  public:
    Indicators(igabem_indicators *raw, Index nodes) : Owner(raw), nodes_(nodes) {}
    double total() const { return detail::result<double>(igabem_indicators_total, get()); }
    Reals values() const {
        Reals own = detail::room<double>(nodes_);
        return detail::check(igabem_indicators_values(get(), nodes_, own.data())), own;
    }
    Marking mark(double theta) const { return Marking(detail::result<igabem_marking *>(igabem_mark, get(), theta)); }

  private:
    Index nodes_;
};

class Solution : public detail::Owner<igabem_solution, igabem_solution_free> {
  public:
    using Owner::Owner;
    Space space() const { return Space(detail::result<igabem_space *>(igabem_solution_space, get())); }
    Index unknowns() const { return counts()[0]; }
    Index iterations() const { return counts()[1]; }
    /// The estimate of the error in the energy norm, and the size that tolerances are relative to.
    double estimate() const { return estimate_and_size()[0]; }
    double size() const { return estimate_and_size()[1]; }
    /// The estimated absolute error of each wanted answer, in the order of the wishes, with one for each point.
    Reals wanted_errors() const {
        Reals own = detail::room<double>(detail::result<Index>(igabem_solution_wanted_errors, get(), 0, nullptr));
        return detail::check(igabem_solution_wanted_errors(get(), detail::size(own), own.data(), nullptr)), own;
    }
    Indicators indicators(Estimator estimator = Estimator::residual) const {
        const Index nodes = space().node_count();
        return {detail::result<igabem_indicators *>(igabem_estimate, get(), detail::code(estimator)), nodes};
    }
    History history() const {
        const Reals zeros = detail::room<double>(counts()[2]);
        History own{Indices(zeros.size()), zeros, zeros, zeros};
        detail::check(igabem_solution_history(get(), detail::size(zeros), own.unknowns.data(), own.estimate.data(),
                                              own.energy.data(), own.extrapolated_energy.data()));
        return own;
    }
    Reals coefficients() const {
        Reals x = detail::room<double>(unknowns());
        return detail::check(igabem_solution_coefficients(get(), detail::size(x), x.data())), x;
    }
    double energy() const { return detail::result<double>(igabem_solution_energy, get()); }
    double energy_error(const Datum &exact_flux) const {
        const Datum flux = exact_flux.as_function();
        return detail::result<double>(igabem_solution_energy_error, get(), flux.callback(), flux.function.get());
    }
    double flux(const Curves &through) const {
        return detail::result<double>(igabem_solution_flux, get(), through.count(), through.data());
    }
    double flux_across(const Curves &curves) const {
        return detail::result<double>(igabem_solution_flux_across, get(), curves.count(), curves.data());
    }
    double region_energy(const Regions &in) const {
        return detail::result<double>(igabem_solution_region_energy, get(), in.count(), in.data());
    }
    double region_integral(const Regions &over) const {
        return detail::result<double>(igabem_solution_region_integral, get(), over.count(), over.data());
    }
    Resultant force(const Regions &on) const {
        Resultant own;
        return detail::check(igabem_solution_force(get(), on.count(), on.data(), own.force.data(), &own.torque)), own;
    }
    PeakField peak_field(const Regions &in) const {
        PeakField own{0, {}, 1};
        detail::check(igabem_solution_peak_field(get(), in.count(), in.data(), &own.field, own.xy.data()));
        if (std::isinf(own.field))
            detail::check(igabem_solution_peak_exponent(get(), in.count(), in.data(), &own.exponent));
        return own;
    }
    /// The velocity gives a Point, from (double x, double y) or from (const BoundaryPoint &).
    template <class F> double energy_derivative(F velocity) const {
        return detail::result<double>(igabem_solution_energy_derivative, get(), detail::vectors<F>, &velocity);
    }
    Points energy_gradient() const {
        Points own = detail::room<Point>(detail::result<Index>(igabem_solution_energy_gradient, get(), 0, nullptr));
        return detail::check(igabem_solution_energy_gradient(get(), detail::size(own), detail::flat(own), nullptr)),
               own;
    }
    BoundaryRule boundary_rule(const Curves &on) const {
        const Index count = detail::result<Index>(igabem_solution_boundary_rule, get(), on.count(), on.data(), 0,
                                                  nullptr, nullptr, nullptr, nullptr, nullptr);
        const Reals zeros = detail::room<double>(count);
        BoundaryRule own{Points(zeros.size()), Points(zeros.size()), zeros, zeros, zeros};
        detail::check(igabem_solution_boundary_rule(get(), on.count(), on.data(), count, detail::flat(own.xy),
                                                    detail::flat(own.normal), own.weight.data(), own.u.data(),
                                                    own.flux.data(), nullptr));
        return own;
    }
    BoundaryValues boundary(Index curve, const Reals &parameters) const {
        BoundaryValues at{parameters, parameters};
        detail::check(igabem_solution_boundary(get(), curve, detail::size(parameters), parameters.data(), at.u.data(),
                                               at.flux.data()));
        return at;
    }
    BoundaryValues face(Index curve, Face which, const Reals &parameters) const {
        BoundaryValues at{parameters, parameters};
        detail::check(igabem_solution_face(get(), curve, detail::code(which), detail::size(parameters),
                                           parameters.data(), at.u.data(), at.flux.data()));
        return at;
    }
    Reals potential(const Points &xy) const {
        Reals u(xy.size());
        return detail::check(igabem_solution_potential(get(), detail::size(xy), detail::flat(xy), u.data(), nullptr)),
               u;
    }
    double potential(double x, double y) const { return potential(Points{Point{x, y}})[0]; }
    Points gradient(const Points &xy) const {
        Points own(xy.size());
        return detail::check(
                   igabem_solution_potential(get(), detail::size(xy), detail::flat(xy), nullptr, detail::flat(own))),
               own;
    }
    Point gradient(double x, double y) const { return gradient(Points{Point{x, y}})[0]; }
    Points displacement(const Points &xy) const {
        Points own(xy.size());
        return detail::check(igabem_solution_displacement(get(), detail::size(xy), detail::flat(xy), detail::flat(own), nullptr)), own;
    }
    Point displacement(double x, double y) const { return displacement(Points{Point{x, y}})[0]; }
    std::vector<Stress> stress(const Points &xy) const {
        std::vector<Stress> own(xy.size());
        return detail::check(igabem_solution_displacement(get(), detail::size(xy), detail::flat(xy), nullptr, detail::flat(own))), own;
    }
    Stress stress(double x, double y) const { return stress(Points{Point{x, y}})[0]; }
    Reals pressure(const Points &xy) const {
        Reals own(xy.size());
        return detail::check(igabem_solution_pressure(get(), detail::size(xy), detail::flat(xy), own.data())), own;
    }
    double pressure(double x, double y) const { return pressure(Points{Point{x, y}})[0]; }
    FaceStresses face_displacement(Index curve, Face which, const Reals &parameters) const {
        FaceStresses at{Points(parameters.size()), std::vector<Stress>(parameters.size())};
        detail::check(igabem_solution_face_displacement(get(), curve, detail::code(which), detail::size(parameters), parameters.data(), detail::flat(at.displacement), detail::flat(at.stress)));
        return at;
    }
    Reaction reaction(const Curves &on) const {
        Reaction own;
        return detail::check(igabem_solution_reaction(get(), on.count(), on.data(), own.force.data(), &own.moment)), own;
    }
    PeakStress peak_stress(const Regions &in) const {
        PeakStress own{0, {}, 1};
        detail::check(igabem_solution_peak_stress(get(), in.count(), in.data(), &own.stress, own.xy.data()));
        if (std::isinf(own.stress))
            detail::check(igabem_solution_peak_exponent(get(), in.count(), in.data(), &own.exponent));
        return own;
    }
    Points tips() const {
        Points own = detail::room<Point>(detail::result<Index>(igabem_solution_tips, get(), 0, nullptr));
        return detail::check(igabem_solution_tips(get(), detail::size(own), detail::flat(own), nullptr)), own;
    }
    /// K_I and K_II at the tip that is nearest to a point.
    std::array<double, 2> intensity(Point place) const {
        std::array<double, 2> own;
        return detail::check(igabem_solution_intensity(get(), place[0], place[1], own.data())), own;
    }
    std::optional<Overlap> overlap() const {
        Overlap own;
        detail::check(igabem_solution_overlap(get(), &own.depth, own.xy.data()));
        return own.depth > 0 ? std::optional(own) : std::nullopt;
    }
    void write_svg(const std::string &path) const { detail::check(igabem_solution_write_svg(get(), path.c_str())); }
    void write_vtk(const std::string &path, std::int32_t resolution = 0) const {
        detail::check(igabem_solution_write_vtk(get(), path.c_str(), resolution));
    }

  private:
    std::array<Index, 3> counts() const {
        std::array<Index, 3> own;
        return detail::check(igabem_solution_counts(get(), &own[0], &own[1], &own[2])), own;
    }
    Point estimate_and_size() const {
        Point own;
        return detail::check(igabem_solution_estimate(get(), &own[0], &own[1])), own;
    }
};

struct System : detail::Owner<igabem_system, igabem_system_free> {
    System(const Problem &problem, const Space &space, const Options &options = Options())
        : System(problem.kept_with(options.kept()), problem, space, options) {}
    Index size() const { return detail::result<Index>(igabem_system_size, get()); }
    Matrix matrix() const {
        Matrix a(size(), size());
        return detail::check(igabem_system_matrix(get(), detail::size(a.entries), a.entries.data(), a.rows)), a;
    }
    Reals rhs() const {
        Reals b = detail::room<double>(size());
        return detail::check(igabem_system_rhs(get(), size(), b.data())), b;
    }
    Reals apply(const Reals &x) const {
        Reals y(x.size());
        return detail::check(igabem_system_apply(get(), detail::size(x), x.data(), y.data())), y;
    }
    Solution solve() const { return Solution(detail::result<igabem_solution *>(igabem_solve, get()), kept_); }
    Solution solution_from(const Reals &x) const {
        return Solution(
            detail::result<igabem_solution *>(igabem_solution_from_coefficients, get(), detail::size(x), x.data()),
            kept_);
    }

  private:
    System(detail::Kept functions, const Problem &problem, const Space &space, const Options &options)
        : Owner(detail::result<igabem_system *>(igabem_assemble, problem.get(), space.get(), options.get()),
                functions) {}
};

/// The paper's loop from a given space. If it stops short, it throws Shortfall<Solution>.
inline Solution adapt(const Problem &problem, const Space &space, const Options &options = Options()) {
    igabem_solution *raw;
    const igabem_status status = igabem_adapt(problem.get(), space.get(), options.get(), &raw);
    return detail::deliver(status, raw != nullptr, Solution(raw, problem.kept()));
}

/// The same, on spaces of the library's choice.
inline Solution adapt(const Problem &problem, const Options &options = Options()) {
    return adapt(problem, Space(nullptr), options);
}

inline double logarithmic_capacity(const Geometry &geometry, const Options &options = Options()) {
    double capacity;
    const igabem_status status = igabem_logarithmic_capacity(geometry.get(), options.get(), &capacity);
    return detail::deliver(status, !std::isnan(capacity), capacity);
}

namespace detail {
/// The `call` takes its `subject`, and then the conductors and the options.
template <class Call, class... Subject>
Matrix capacitances(const Indices &conductor, const Options &options, Call call, Subject... subject) {
    Index count = 1;
    for (const Index own : conductor) count = own >= count && own < size(conductor) ? own + 1 : count;
    Matrix matrix(count, count);
    const igabem_status status =
        call(subject..., size(conductor), conductor.data(), options.get(), count, matrix.entries.data());
    const bool has_answer = !std::isnan(matrix.entries[0]);
    return deliver(status, has_answer, std::move(matrix));
}
} // namespace detail

/// `conductor` has for each curve its conductor from 0, or -1 if it is insulated.
inline Matrix capacitance_matrix(const Geometry &geometry, Side side, const Indices &conductor,
                                 const Options &options = Options()) {
    return detail::capacitances(conductor, options, igabem_capacitance_matrix, geometry.get(), detail::code(side));
}

/// The same with a problem's materials. Curves marked -1 keep their kind of condition.
inline Matrix capacitance_matrix(const Problem &problem, const Indices &conductor, const Options &options = Options()) {
    return detail::capacitances(conductor, options, igabem_problem_capacitance_matrix, problem.get());
}

template <class Range, detail::IfIntegers<Range> = 0>
Matrix capacitance_matrix(const Problem &problem, const Range &conductor, const Options &options = Options()) {
    return capacitance_matrix(problem, detail::indices(conductor), options);
}

template <class Range, detail::IfIntegers<Range> = 0>
Matrix capacitance_matrix(const Geometry &geometry, Side side, const Range &conductor,
                          const Options &options = Options()) {
    return capacitance_matrix(geometry, side, detail::indices(conductor), options);
}

} // namespace igabem

#include "igabem_line.hpp"

#endif
