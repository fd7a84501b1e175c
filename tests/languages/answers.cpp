// The C++ layer's forces, peaks, derivatives and lines, on a coaxial cable of radii 1 and e.
#include <igabem.hpp>

#include <cstdio>

using namespace igabem;

static bool near(double a, double b) { return std::abs(a - b) < 1e-7 * (1 + std::abs(b)); }

int main() {
    const double turn = 6.283185307179586;
    Sketch sketch;
    const Index shield = sketch.add_circle({0, 0}, std::exp(1)), core = sketch.add_circle({0, 0}, 1);
    const Geometry geometry(sketch);
    auto problem = Problem::diffusion(geometry);
    problem.set_material(geometry.region_at({2, 0}), 4).set_loss_tangent(all, 0.5);
    const Solution solution =
        adapt(problem.set_dirichlet(shield, 0).set_dirichlet(core, 1), Options().set_tolerance(1e-9));

    const ControlPoints own = geometry.control_points(core);
    const Points gradient = solution.energy_gradient();
    const BoundaryRule rule = solution.boundary_rule(core);
    double growth = 0, charge = 0;
    for (std::size_t i = 0; i < own.xy.size(); i++)
        growth += own.xy[i][0] * gradient.at(9 + i)[0] + own.xy[i][1] * gradient.at(9 + i)[1];
    for (std::size_t i = 0; i < rule.flux.size(); i++) charge += rule.weight[i] * rule.flux[i] * rule.u[i];
    const auto swell = [&](const BoundaryPoint &at) { return at.curve == core ? at.xy : Point{0, 0}; };
    const TransmissionLine line = transmission_line(problem, {0, 1}, {1e7, 1e7}, 1e-3);
    const LineMatrices matrices = line.matrices(1 / turn);
    line.write_touchstone("answers_cpp.s2p", 1, {1e9});
    const bool facts[] = {
        own.degree == 2 && own.knots.size() == 12 && own.weights.size() == 9 && near(growth, 4 * turn),
        near(solution.energy_derivative(swell), 4 * turn) && near(charge, 4 * turn),
        near(solution.energy_derivative([](double x, double y) { return Point{-y, x}; }), 0),
        near(solution.force(geometry.region_at({0, 0})).torque, 0) && near(solution.peak_field(all).field, 1),
        near(line.modes().permittivities.at(0), 4) &&
            near(matrices.conductance(0, 0) / matrices.capacitance(0, 0), 0.5),
    };
    for (const bool &fact : facts)
        if (!fact) return std::printf("fact %d does not hold\n", static_cast<int>(&fact - facts));
    try {
        line.pair();
    } catch (const Error &error) {
        return error.status != IGABEM_ERROR_ARGUMENT;
    }
    return 1;
}
