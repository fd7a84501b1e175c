"""Prints the time to accuracy of NGSolve's hp elements, on one thread and with meshing included.

Each time is that of the fastest of a grid of degrees and corner gradings. The search is free for the peer.
"""

import math
import time
from collections.abc import Callable
from typing import Any

from netgen.geom2d import SplineGeometry
from ngsolve import H1, BilinearForm, GridFunction, InnerProduct, Mesh, SetNumThreads, dx, grad, x

Corners = list[tuple[float, float]]


def polygon(geometry: Any, corners: Corners, name: str, inside: bool = True) -> None:
    points = [geometry.AppendPoint(*corner, hpref=1) for corner in corners]
    for a, b in zip(points, points[1:] + points[:1], strict=True):
        geometry.Append(["line", a, b], bc=name, leftdomain=int(inside), rightdomain=int(not inside))


def square(a: float) -> Corners:
    return [(-a, -a), (a, -a), (a, a), (-a, a)]


def solve(geometry: Any, size: float, degree: int, levels: int, data: dict[str, Any]) -> tuple[Any, Any, float]:
    mesh = Mesh(geometry.GenerateMesh(maxh=size))
    if levels:
        mesh.RefineHP(levels, factor=0.2)
    else:
        mesh.Curve(degree)
    space = H1(mesh, order=degree, dirichlet=".*")
    u, v = space.TnT()
    form = BilinearForm(grad(u) * grad(v) * dx, symmetric=True).Assemble()
    field = GridFunction(space)
    field.Set(mesh.BoundaryCF(data, default=0), definedon=mesh.Boundaries(".*"))
    field.vec.data -= form.mat.Inverse(space.FreeDofs(), "sparsecholesky") * (form.mat * field.vec)
    return mesh, field, InnerProduct(field.vec, (form.mat * field.vec).Evaluate())


def coax(degree: int, levels: int) -> float:
    geometry = SplineGeometry()
    polygon(geometry, square(1), "outer")
    polygon(geometry, square(0.5), "inner", inside=False)
    return solve(geometry, 0.5, degree, levels, {"inner": 1})[2]


def l_shape(degree: int, levels: int) -> float:
    geometry = SplineGeometry()
    polygon(geometry, [(0, 0), (2, 0), (2, 1), (1, 1), (1, 2), (0, 2)], "all")
    mesh, field, _ = solve(geometry, 0.7, degree, levels, {"all": x * x})
    return float(field(mesh(0.99, 0.99)))


def holes(degree: int, _levels: int) -> float:
    geometry = SplineGeometry()
    geometry.AddRectangle((0, 0), (20, 20), bc="outer")
    for i in range(20):
        for j in range(20):
            name = "hot" if (i + j) % 2 else "cold"
            geometry.AddCircle((i + 0.5, j + 0.5), 0.3, bc=name, leftdomain=0, rightdomain=1)
    return solve(geometry, 1.0, degree, 0, {"hot": 1})[2]


def race(name: str, case: Callable[[int, int], float], exact: float, grid: list[tuple[int, int]]) -> None:
    runs = []
    for degree, levels in grid:
        best = math.inf
        for _ in range(3 if levels else 1):
            start = time.process_time()
            value = case(degree, levels)
            best = min(best, time.process_time() - start)
        runs.append((best, abs(value / exact - 1)))
    for digits in (7, 10):
        print(f"{name}_{digits}", min((run[0] for run in runs if run[1] <= 10**-digits), default=math.inf))


if __name__ == "__main__":
    SetNumThreads(1)
    graded = [(degree, levels) for degree in range(3, 14) for levels in range(2, 15, 2) if abs(degree - levels) < 5]
    race("coax", coax, 10.234092569368052, graded)
    race("L", l_shape, 1.02679192610, graded)
    race("holes", holes, holes(13, 0), [(degree, 0) for degree in range(2, 12)])
