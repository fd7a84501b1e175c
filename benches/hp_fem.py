"""Prints the time to accuracy of NGSolve's hp elements, on one thread and with meshing included.

The peer has what an expert would give it: the singular points, static condensation, coarse curved elements, and the
fastest of a grid of settings that reaches the accuracy. The search is free for it, and knows the answer. Its winners
are stored in CASES; `--search` looks for them anew, and names them on the standard error.
"""

import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from netgen.geom2d import SplineGeometry
from ngsolve import H1, BilinearForm, GridFunction, InnerProduct, Mesh, SetNumThreads, dx, grad, x

Point = tuple[float, float]
# The degree, and the levels of grading toward each corner.
Setting = tuple[int, int]


def polygon(geometry: Any, corners: list[Point], name: str, inside: bool = True) -> None:
    points = [geometry.AppendPoint(*corner, hpref=1) for corner in corners]
    for a, b in zip(points, points[1:] + points[:1], strict=True):
        geometry.Append(["line", a, b], bc=name, leftdomain=int(inside), rightdomain=int(not inside))


def square(a: float) -> list[Point]:
    return [(-a, -a), (a, -a), (a, a), (-a, a)]


def graded(geometry: Any, size: float, levels: int, factor: float = 0.2) -> Any:
    mesh = Mesh(geometry.GenerateMesh(maxh=size))
    mesh.RefineHP(levels, factor=factor)
    return mesh


def solve(mesh: Any, degree: int, data: dict[str, Any], at: Point | None = None) -> float:
    """The energy, or the potential at a point. Boundaries that `data` does not name are insulated.

    The unknowns inside elements are condensed, and recovered only for a potential.
    """
    fixed = "|".join(data)
    space = H1(mesh, order=degree, dirichlet=fixed, low_order_space=False)
    u, v = space.TnT()
    form = BilinearForm(grad(u) * grad(v) * dx, symmetric=True, condense=True, keep_internal=bool(at)).Assemble()
    field = GridFunction(space)
    field.Set(mesh.BoundaryCF(data, default=0), definedon=mesh.Boundaries(fixed))
    field.vec.data -= form.mat.Inverse(space.FreeDofs(True), "sparsecholesky") * (form.mat * field.vec)
    if not at:
        return float(InnerProduct(field.vec, (form.mat * field.vec).Evaluate()))
    field.vec.data += form.harmonic_extension * field.vec
    return float(field(mesh(*at)))


def coax(degree: int, levels: int) -> float:
    geometry = SplineGeometry()
    polygon(geometry, square(1), "outer")
    polygon(geometry, square(0.5), "inner", inside=False)
    return solve(graded(geometry, 0.5, levels), degree, {"outer": 0, "inner": 1})


def l_shape(degree: int, levels: int) -> float:
    geometry = SplineGeometry()
    polygon(geometry, [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], "all")
    return solve(graded(geometry, 0.7, levels, 0.2 if degree < 8 else 0.4), degree, {"all": x * x}, at=(0.99, 0.99))


def conductors(degree: int, _levels: int) -> float:
    geometry = SplineGeometry()
    geometry.AddRectangle((0, 0), (20, 20), bc="cold")
    for i in range(20):
        for j in range(20):
            name = "hot" if (i + j) % 2 else "cold"
            geometry.AddCircle((i + 0.5, j + 0.5), 0.3, bc=name, leftdomain=0, rightdomain=1)
    mesh = Mesh(geometry.GenerateMesh(maxh=0.5, curvaturesafety=0.5, grading=0.9))
    mesh.Curve(degree)
    return solve(mesh, degree, {"cold": 0, "hot": 1})


def plate(degree: int, levels: int) -> float:
    geometry = SplineGeometry()
    geometry.AddRectangle((0, 0), (10, 10), bcs=("wall", "hot", "wall", "cold"))
    for i in range(10):
        for j in range(10):
            polygon(geometry, [(i + 0.5 + a, j + 0.5 + b) for a, b in square(0.3)], "wall", inside=False)
    return solve(graded(geometry, 0.5, levels), degree, {"cold": 0, "hot": 1})


class Case(NamedTuple):
    compute: Callable[[int, int], float]
    exact: float
    grid: list[Setting]
    # The fastest setting for each number of digits.
    winners: dict[int, Setting]


CORNER_GRID = [(degree, levels) for degree in range(3, 16) for levels in range(2, 13) if 0 <= degree - levels < 4]
DEEP_GRID = [(degree, levels) for degree in (9, 10, 11) for levels in (16, 19)]
PLATE_GRID = [(degree, levels) for degree in (4, 5, 6, 7) for levels in (3, 4, 5)]
SMOOTH_GRID = [(degree, 0) for degree in range(4, 14)]
CASES = {
    "coax": Case(coax, 10.234092569368052, CORNER_GRID, {7: (7, 5), 10: (11, 8)}),
    "L": Case(l_shape, 1.0267919261073, CORNER_GRID + DEEP_GRID, {7: (7, 6), 10: (10, 16)}),
    "conductors": Case(conductors, 1142.1778698370708, SMOOTH_GRID, {7: (9, 0), 10: (13, 0)}),
    "plate": Case(plate, 0.449840082392, PLATE_GRID, {6: (7, 4)}),
}


def seconds(case: Case, setting: Setting, runs: int) -> float:
    """The least processor time of so many runs, or of as many as start within three seconds."""
    times: list[float] = []
    while len(times) < runs and sum(times) < 3:
        start = time.process_time()
        case.compute(*setting)
        times.append(time.process_time() - start)
    return min(times)


def error(case: Case, setting: Setting) -> float:
    return abs(case.compute(*setting) / case.exact - 1)


def search(case: Case) -> dict[int, Setting]:
    errors = {setting: error(case, setting) for setting in case.grid}
    winners = {}
    for digits in case.winners:
        enough = [setting for setting in case.grid if errors[setting] <= 10**-digits]
        # A setting with no less of either kind than another cannot be faster.
        least = [a for a in enough if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in enough)]
        winners[digits] = min(least, key=lambda setting: seconds(case, setting, 5))
    return winners


def main() -> None:
    SetNumThreads(1)
    for name, case in CASES.items():
        winners = case.winners
        if "--search" in sys.argv:
            winners = search(case)
            print(name, winners, file=sys.stderr)
        for digits, setting in winners.items():
            if not error(case, setting) <= 10**-digits:
                sys.exit(f"{name} misses 1e-{digits} at {setting}: run --search, and store its winners")
            print(f"{name}_{digits}", seconds(case, setting, 20))


if __name__ == "__main__":
    main()
