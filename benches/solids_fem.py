"""Prints the time to accuracy of NGSolve's hp elements on three plates of tests/reference/solids.txt.

The rules are those of materials_fem.py. Only the energy is found, so condensed unknowns are never recovered.
"""

import itertools
import time
from collections.abc import Callable
from typing import Any

import ngsolve as ng
from netgen.geom2d import SplineGeometry

Point = tuple[float, float]


def work(mesh: ng.Mesh, degree: int, material: tuple[float, float], traction: ng.CF) -> float:
    """That of the traction on the side `pulled`. A side's name tells which components it holds."""
    young, nu = material
    space = ng.VectorH1(mesh, order=degree, dirichletx="holds_x|clamped", dirichlety="holds_y|clamped")
    trial, test = space.TnT()
    a, b = ng.Sym(ng.Grad(trial)), ng.Sym(ng.Grad(test))
    density = young / (1 + nu) * (ng.InnerProduct(a, b) + nu / (1 - nu) * ng.Trace(a) * ng.Trace(b))
    matrix = ng.BilinearForm(density.Compile() * ng.dx, symmetric=True, condense=True, keep_internal=False).Assemble()
    loads = ng.LinearForm(traction * test * ng.ds("pulled")).Assemble().vec
    inverse = matrix.mat.Inverse(space.FreeDofs(True), "sparsecholesky")
    return float(ng.InnerProduct(loads, (inverse * loads).Evaluate()))


def outline(sides: dict[tuple[Point, ...], str], is_graded: bool = False) -> SplineGeometry:
    """Each side ends where the next one starts. One with two points is a quarter of an ellipse."""
    geometry = SplineGeometry()
    points = [[geometry.AppendPoint(*point, hpref=int(is_graded)) for point in side] for side in sides]
    for own, after, name in zip(points, points[1:] + points[:1], sides.values(), strict=True):
        geometry.Append(["line" if len(own) == 1 else "spline3", *own, after[0]], bc=name)
    return geometry


def le1(degree: int, size: float, safety: float) -> float:
    outer, inner = ((3.25, 0), (3.25, 2.75)), ((0, 1), (2, 1))
    geometry = outline({((2, 0),): "holds_y", outer: "pulled", ((0, 2.75),): "holds_x", inner: "free"})
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size, curvaturesafety=safety, grading=0.9)).Curve(degree)
    return work(mesh, degree, (210000, 0.3), 10 * ng.specialcf.normal(2))


def cook(degree: int, size: float, levels: int) -> float:
    geometry = outline({((0, 0),): "free", ((48, 44),): "pulled", ((48, 60),): "free", ((0, 44),): "clamped"}, True)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size))
    mesh.RefineHP(levels, factor=0.25)
    return work(mesh, degree, (1, 1 / 3), ng.CF((0, 1 / 16)))


def sieve(degree: int, size: float) -> float:
    geometry = outline({((0, 0),): "holds_y", ((10, 0),): "pulled", ((10, 10),): "free", ((0, 10),): "holds_x"})
    for column, row in itertools.product(range(10), range(10)):
        geometry.AddCircle((column + 0.5, row + 0.5), 0.3, bc="free", leftdomain=0, rightdomain=1, maxh=size)
    mesh = ng.Mesh(geometry.GenerateMesh(maxh=size, curvaturesafety=0.5, grading=0.9)).Curve(degree)
    return work(mesh, degree, (1, 0.3), ng.CF((1, 0)))


# For 4 and for 7 digits, the fastest settings of a grid of degrees, sizes and gradings.
RACES: list[tuple[Callable[..., float], float, dict[int, tuple[Any, ...]]]] = [
    (le1, 0.012167471930596, {4: (7, 3, 0.5), 7: (7, 1.5, 2)}),
    (cook, 24.041606188465, {4: (4, 60, 2), 7: (7, 16, 5)}),
    (sieve, 198.32300031821, {4: (7, 0.5), 7: (11, 0.5)}),
]

if __name__ == "__main__":
    ng.SetNumThreads(1)
    for case, exact, winners in RACES:
        for digits, settings in winners.items():
            times: list[float] = []
            while len(times) < 3 or sum(times) < 0.5:
                start = time.process_time()
                assert abs(case(*settings) / exact - 1) <= 10**-digits
                times.append(time.process_time() - start)
            print(f"{case.__name__}_{digits}", min(times))
