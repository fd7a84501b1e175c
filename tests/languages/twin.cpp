// Prints what twin.c does.
#include <cstdio>
#include <igabem.hpp>

int main() {
    using namespace igabem;
    const double half = 7 * std::acos(-1.0) / 32, tau = 4.0 / 7;
    Points xy;
    Reals weights, knots{0};
    for (const int halves : {0, 1, 2, 3, 4, 4, 0, -4, -4, -3, -2, -1, 0}) {
        weights.push_back(halves % 2 ? std::cos(half) : 1);
        const double radius = xy.size() >= 5 && xy.size() <= 7 ? (halves ? 0.05 : 0) : 0.1 / weights.back();
        xy.push_back({radius * std::cos(halves * half), radius * std::sin(halves * half)});
    }
    for (int i = 0; i < 15; i++) knots.push_back(std::min(i / 2, 6) / 6.0);
    Sketch pacman;
    pacman.add_nurbs(2, xy, weights, knots);
    const Geometry geometry(pacman);
    const auto g = [tau](double x, double y) {
        return std::pow(std::hypot(x, y), tau) * std::cos(tau * std::atan2(y, x));
    };
    const auto problem = Problem::single_layer(geometry, std::nullopt, g);
    Space space(geometry);
    for (int step = 0; step < 8; step++) {
        const Solution solution = System(problem, space).solve();
        const Indicators indicators = solution.indicators();
        std::printf("%lld %.17g %.17g\n", static_cast<long long>(space.dimension()), solution.energy(),
                    indicators.total());
        space = space.refine(indicators.mark(0.75));
    }

    Sketch coax;
    for (const double a : {1.0, 0.5}) coax.add_polyline({{-a, -a}, {a, -a}, {a, a}, {-a, a}}, true);
    const Matrix c =
        capacitance_matrix(Geometry(coax), Side::interior, {0, 0, 0, 0, 1, 1, 1, 1}, Options().set_tolerance(1e-8));
    std::printf("%.17g\n", c(0, 0));

    coax.add_line({0, 0}, {0.75, 0});
    try {
        Geometry{coax};
    } catch (const Error &error) {
        std::printf("%d\n%s\n", error.status, error.what());
    }
}
