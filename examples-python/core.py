"""Finds the core of least capacitance for its area in a round shield, from a square. The argument names a picture."""

import sys

import igabem
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.patches import Circle
from numpy.typing import NDArray
from scipy.optimize import OptimizeResult, minimize

Array = NDArray[np.float64]

# Four conics, which can make a square or a circle. Their ends are the even points.
KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
WEIGHTS = [1, 0.5**0.5] * 4 + [1]
SQUARE = 0.3 * np.array([(1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)])


def section(points: Array) -> igabem.Geometry:
    sketch = igabem.Sketch()
    sketch.add_nurbs(2, [*points, points[0]], KNOTS, WEIGHTS, layer="core")
    sketch.add_circle((0, 0), 1, layer="shield")
    return igabem.Geometry(sketch)


def area(points: Array) -> tuple[float, Array]:
    """With its gradient. It is the polygon of the ends, and a fixed share of each conic's triangle."""

    def polygon(corners: Array) -> Array:
        step = np.roll(corners, -1, axis=0) - np.roll(corners, 1, axis=0)
        return np.stack([step[:, 1] / 2, -step[:, 0] / 2], axis=1)

    share = np.pi / 2 - 1
    gradient = share * polygon(points)
    gradient[::2] += (1 - share) * polygon(points[::2])
    return float(np.sum(gradient * points) / 2), gradient


def scaled(x: Array) -> Array:
    """The shape with the square's area."""
    points = x.reshape(-1, 2)
    return np.asarray(points * np.sqrt(area(SQUARE)[0] / area(points)[0]))


def capacitance(x: Array) -> tuple[float, Array]:
    points = scaled(x)
    problem = igabem.Problem.laplace(section(points))
    problem.set_dirichlet("core", 1)
    problem.set_dirichlet("shield", 0)
    solution = problem.solve(tolerance=1e-9)

    # The core's points come first. Its two ends are one point, so their entries add up.
    gradient = solution.energy_gradient()[:9]
    gradient[0] += gradient[8]
    size, growth = area(points)
    at_fixed_area = gradient[:8] - np.sum(gradient[:8] * points) * growth / (2 * size)
    return solution.energy(), at_fixed_area.ravel() * np.linalg.norm(points) / np.linalg.norm(x)


def outline(x: Array) -> Array:
    return section(scaled(x)).evaluate(0, np.linspace(0, 4, 201))[0]


def record(intermediate_result: OptimizeResult) -> None:
    steps.append(intermediate_result.x.copy())


# It starts off the centre, and turned.
steps = [(SQUARE @ [[0.96, 0.28], [-0.28, 0.96]] + [0.1, 0.05]).ravel()]
options = {"gtol": 1e-7, "hess_inv0": 0.02 * np.eye(16)}
best = minimize(capacitance, steps[0], jac=True, method="BFGS", callback=record, options=options)

radius = np.sqrt(area(SQUARE)[0] / np.pi)
print(f"{best.nfev} solves: capacitance {best.fun:.9f}, and the circle's is {2 * np.pi / np.log(1 / radius):.9f}")
print(f"the outline is within {np.abs(np.hypot(*outline(best.x).T) / radius - 1).max():.1e} of that circle")

figure, axes = plt.subplots(figsize=(4, 4), layout="constrained")
axes.add_patch(Circle((0, 0), 1, fill=False))
for shade, x in zip(np.linspace(0.8, 0.3, 4), steps, strict=False):
    axes.plot(*outline(x).T, color=str(shade), linewidth=1)
axes.fill(*outline(best.x).T, color="tab:orange", alpha=0.6)
axes.set(aspect="equal", xlim=(-1.05, 1.05), ylim=(-1.05, 1.05), title="The first steps, and the best core")
axes.axis("off")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "core.svg", metadata={"Date": None})
