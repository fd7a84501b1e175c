// The C++ layer on two materials in series, with a contact between them. Their resistance is 1 + 1/2 + 1/3.
#include <igabem.hpp>

#include <cstdio>

using namespace igabem;

static bool near(double a, double b) { return std::abs(a - b) < 1e-8; }

int main() {
    Sketch sketch;
    const Indices box = sketch.add_polyline({{0, 0}, {2, 0}, {2, 1}, {0, 1}}, true);
    const Index wall = sketch.add_line({1, 0}, {1, 1});
    const auto geometry = Geometry::arrange(sketch, 0, Context(1));
    const Index left = geometry.region_at({0.5, 0.5}), right = geometry.region_at({1.5, 0.5});
    const Edge edge = geometry.edge(geometry.edge_count() - 1);

    auto problem = Problem::diffusion(geometry);
    problem.set_material({0, left}, 1).set_void(0).set_anisotropic(right, 3, 0, 5).set_applied_field({0, 0});
    problem.set_contact(wall, 0.5).set_periodic(box[0], box[2]).set_dirichlet(box[3], 0).set_dirichlet(box[1], 1);
    const Solution solution = adapt(problem);
    const double flux = 6.0 / 11;
    sketch.set_hatch_curves(true);
    sketch.set_layer("stub");
    const Index stub = sketch.add_line({0, 0.5}, {0.75, 0.5});
    const Flaw flaw = Geometry::arrange(sketch).flaws().at(0);
    const bool facts[] = {
        flaw.kind == FlawKind::loose_end && flaw.curve == stub && near(flaw.xy[0], 0.75) && near(flaw.width, 0.25),
        Geometry::arrange(sketch).layer_curves("stub") == Indices{stub},
        Geometry::arrange(sketch).region_count() == 3 && geometry.regions_within(box) == Indices{1, 2},
        near(geometry.region(left).area, 1) && geometry.region_at(geometry.region(right).inner_point) == right,
        edge.regions[0] == left && edge.regions[1] == right && edge.curves == Indices{wall} && edge.ranges[0][1] == 1,
        near(solution.flux_across(wall), flux) && near(solution.region_energy(left), flux * flux),
        near(solution.region_integral(left), flux / 2),
        near(capacitance_matrix(problem, std::vector<int>{-1, 0, -1, -1, -1})(0, 0), flux),
        near(adapt(problem.set_source(all, 1).set_polarisation(left, {1, 0})).flux(all), -2),
    };
    for (const bool &fact : facts)
        if (!fact) return std::printf("fact %d does not hold\n", static_cast<int>(&fact - facts));
    try {
        geometry.layer_regions("core");
    } catch (const Error &error) {
        return error.status != IGABEM_ERROR_ARGUMENT;
    }
    return 1;
}
