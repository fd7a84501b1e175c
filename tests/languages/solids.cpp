// The C++ layer's elasticity and Stokes flow: a crack in the plane, and a sheared fluid.
#include <igabem.hpp>

#include <cstdio>

using namespace igabem;

static bool agree(double a, double b) { return std::abs(a - b) < 1e-7 * (1 + std::abs(b)); }

int main() {
    Sketch line, box;
    const Index crack = line.add_line({-1, 0}, {1, 0});
    auto plane = Problem::elasticity(Geometry(line), Plane::strain);
    const Solution cracked = adapt(plane.set_elastic(0, 1, 0).set_remote_stress({0, 0, 2}).set_pressure(crack, -1));

    box.add_polyline({{0, 0}, {2, 0}, {2, 1}, {0, 1}}, true);
    auto fluid = Problem::stokes(Geometry(box));
    fluid.set_viscosity(all, 3).set_body_force(all, {0, 0}).set_sliding(0);
    fluid.set_displacement(all, [](double, double y) { return Point{y, 0}; }).set_traction(2, {3, -5});
    const Solution sheared = adapt(fluid);

    const bool facts[] = {
        agree(cracked.intensity(cracked.tips().at(1))[1], 2 * std::sqrt(std::acos(-1))),
        agree(cracked.face_displacement(crack, Face::left, {0.5}).displacement.at(0)[1], -2),
        agree(cracked.overlap().value().depth, 4) && !sheared.overlap() && std::isinf(cracked.peak_stress(0).stress),
        agree(cracked.peak_stress(0).exponent, 0.5),
        agree(sheared.displacement(1, 0.5)[0], 0.5) && agree(sheared.stress(1, 0.5)[2], 3),
        agree(sheared.pressure(1, 0.5), 5) && agree(sheared.reaction(0).moment, 10),
    };
    for (const bool &fact : facts)
        if (!fact) return std::printf("fact %d does not hold\n", static_cast<int>(&fact - facts));
}
