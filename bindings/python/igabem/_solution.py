"""The answer to a problem."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import raw
from ._calls import Handle, Indices, Reals, call, callback, choice, listed, number, outputs, picture, points, reals
from ._geometry import CurveChoice, Geometry, Point, RegionChoice
from ._sketch import Path
from ._space import Indicators, Space

# Points go to the library in batches of so many, so that Ctrl-C is heard in between.
BATCH = 1 << 20


class History(NamedTuple):
    """One entry for each step of the adaptive loop."""

    unknowns: Indices
    estimate: Reals
    energy: Reals
    extrapolated_energy: Reals


class Force(NamedTuple):
    force: Reals
    torque: float


class Peak(NamedTuple):
    """At a singular corner the field is infinite, and u goes like the distance to the power `exponent`."""

    field: float
    xy: Point
    exponent: float


class Reaction(NamedTuple):
    force: Reals
    moment: float


class PeakStress(NamedTuple):
    stress: float
    xy: Point
    exponent: float


class Overlap(NamedTuple):
    depth: float
    xy: Point


class Rule(NamedTuple):
    xy: Reals
    normal: Reals
    weight: Reals
    u: Reals
    flux: Reals


class Solution(Handle):
    """Points are arrays whose last axis is x and y, and values come back in their shape."""

    _free = raw.igabem_solution_free
    geometry: Geometry

    def _at(self, xy: ArrayLike, function: Any, shapes: list[tuple[int, ...] | None]) -> Reals:
        """Of the function's outputs, one has the shape of its values at a point, and the others are left out."""
        own = points(xy)
        rows, shape = own.reshape(-1, 2), next(each for each in shapes if each is not None)
        values = np.zeros((len(rows), *shape))
        for first in range(0, len(rows), BATCH):
            batch, out = rows[first : first + BATCH], values[first : first + BATCH]
            call(function, self, len(batch), batch, *(None if each is None else out for each in shapes))
        return values.reshape(own.shape[:-1] + shape)

    def potential(self, xy: ArrayLike) -> Any:
        """It is NaN where there is no material. One point gives one number."""
        return self._at(xy, raw.igabem_solution_potential, [(), None])[()]

    def gradient(self, xy: ArrayLike) -> Reals:
        return self._at(xy, raw.igabem_solution_potential, [None, (2,)])

    def displacement(self, xy: ArrayLike) -> Reals:
        """In a flow it is the velocity."""
        return self._at(xy, raw.igabem_solution_displacement, [(2,), None])

    def stress(self, xy: ArrayLike) -> Reals:
        """The last axis has xx, yy and xy."""
        return self._at(xy, raw.igabem_solution_displacement, [None, (3,)])

    def pressure(self, xy: ArrayLike) -> Any:
        """Minus the mean of the stresses xx and yy."""
        return self._at(xy, raw.igabem_solution_pressure, [()])[()]

    def face_displacement(
        self, curve: int, face: Literal["left", "right"], parameters: ArrayLike
    ) -> tuple[Reals, Reals]:
        """The displacement and the stress on one face of a curve."""
        own = reals(parameters)
        u, stress = np.zeros((*own.shape, 2)), np.zeros((*own.shape, 3))
        call(raw.igabem_solution_face_displacement, self, curve, choice("IGABEM_FACE_", face), own.size, own, u, stress)
        return u, stress

    def reaction(self, curves: CurveChoice = None) -> Reaction:
        """What acts on the material through some curves. The moment is about the origin."""
        force = np.zeros(2)
        return Reaction(force, number(raw.igabem_solution_reaction, self, *self.geometry._curves(curves), force))

    def peak_stress(self, regions: RegionChoice = None) -> PeakStress:
        """The largest of von Mises's stress in some regions. It is infinite at a singular corner."""
        return PeakStress(*self._peak(raw.igabem_solution_peak_stress, regions))

    def _peak(self, function: object, regions: RegionChoice) -> tuple[float, Point, float]:
        chosen, value, xy = self.geometry._regions(regions), np.zeros(1), np.zeros(2)
        call(function, self, *chosen, value, xy)
        exponent = number(raw.igabem_solution_peak_exponent, self, *chosen) if np.isinf(value[0]) else 1.0
        return value.item(), (xy.item(0), xy.item(1)), exponent

    @property
    def tips(self) -> Reals:
        """A row for the place of each tip of a crack."""
        own = np.zeros((number(raw.igabem_solution_tips, self, 0, None), 2))
        call(raw.igabem_solution_tips, self, len(own), own, None)
        return own

    def intensity(self, near: ArrayLike) -> Reals:
        """K_I and K_II at the tip that is nearest to a point."""
        own = np.zeros(2)
        call(raw.igabem_solution_intensity, self, *reals(near, 2), own)
        return own

    def overlap(self) -> Overlap | None:
        """Where the faces of a crack pass furthest through each other, if any do."""
        depth, xy = np.zeros(1), np.zeros(2)
        call(raw.igabem_solution_overlap, self, depth, xy)
        return Overlap(depth.item(), (xy.item(0), xy.item(1))) if depth[0] else None

    def energy(self, regions: RegionChoice = None) -> float:
        """The integral of grad u . k grad u, or of stress : strain: everywhere, or in some regions."""
        if regions is None:
            return float(number(raw.igabem_solution_energy, self))
        return float(number(raw.igabem_solution_region_energy, self, *self.geometry._regions(regions)))

    def integral(self, regions: RegionChoice = None) -> float:
        """The integral of u over some regions."""
        return float(number(raw.igabem_solution_region_integral, self, *self.geometry._regions(regions)))

    def flux(self, curves: CurveChoice = None) -> float:
        """The charge on some curves, or the heat that enters through them."""
        return float(number(raw.igabem_solution_flux, self, *self.geometry._curves(curves)))

    def flux_across(self, curves: CurveChoice) -> float:
        """The heat that crosses an interface to the left of its curves."""
        return float(number(raw.igabem_solution_flux_across, self, *self.geometry._curves(curves)))

    def force(self, regions: RegionChoice) -> Force:
        """On some regions, with all that is in and on them. With u the vector potential, it is the negative."""
        force = np.zeros(2)
        return Force(force, number(raw.igabem_solution_force, self, *self.geometry._regions(regions), force))

    def peak_field(self, regions: RegionChoice = None) -> Peak:
        """The largest gradient in some regions."""
        return Peak(*self._peak(raw.igabem_solution_peak_field, regions))

    def energy_derivative(self, velocity: Callable[..., tuple[ArrayLike, ArrayLike]]) -> float:
        """As the curves move. The velocity takes what a datum takes, and gives its x and its y."""
        return float(number(raw.igabem_solution_energy_derivative, self, callback(velocity, is_vector=True), None))

    def energy_gradient(self) -> Reals:
        """A row for each control point, curve after curve. Ends that are joined move together: add their rows."""
        own = np.zeros((number(raw.igabem_solution_energy_gradient, self, 0, None), 2))
        call(raw.igabem_solution_energy_gradient, self, len(own), own, None)
        return own

    def boundary_rule(self, curves: CurveChoice = None) -> Rule:
        """A quadrature rule along some curves, with u and the flux at its points."""
        chosen = self.geometry._curves(curves)
        n = number(raw.igabem_solution_boundary_rule, self, *chosen, 0, *[None] * 5)
        own = Rule(np.zeros((n, 2)), np.zeros((n, 2)), np.zeros(n), np.zeros(n), np.zeros(n))
        call(raw.igabem_solution_boundary_rule, self, *chosen, n, *own, None)
        return own

    def boundary(
        self, curve: int, parameters: ArrayLike, face: Literal["left", "right"] | None = None
    ) -> tuple[Reals, Reals]:
        """u and the flux on a curve, or on one of its faces."""
        own = reals(parameters)
        u, flux = np.zeros(own.shape), np.zeros(own.shape)
        if face is None:
            call(raw.igabem_solution_boundary, self, curve, own.size, own, u, flux)
        else:
            call(raw.igabem_solution_face, self, curve, choice("IGABEM_FACE_", face), own.size, own, u, flux)
        return u, flux

    @property
    def estimate(self) -> float:
        """The estimated error in the energy norm, which also bounds that of the potential."""
        return float(outputs(raw.igabem_solution_estimate, self)[0])

    @property
    def size(self) -> float:
        """What the tolerance is relative to."""
        return float(outputs(raw.igabem_solution_estimate, self)[1])

    @property
    def wanted_errors(self) -> Reals:
        """The estimated errors of the wanted energy, fluxes and potentials, in that order."""
        return reals(listed(raw.igabem_solution_wanted_errors, self))

    @property
    def unknowns(self) -> int:
        return int(outputs(raw.igabem_solution_counts, self)[0])

    @property
    def iterations(self) -> int:
        return int(outputs(raw.igabem_solution_counts, self)[1])

    @property
    def history(self) -> History:
        n = outputs(raw.igabem_solution_counts, self)[2]
        own = History(np.zeros(n, np.int64), np.zeros(n), np.zeros(n), np.zeros(n))
        call(raw.igabem_solution_history, self, n, *own)
        return own

    @property
    def space(self) -> Space:
        return Space._made(raw.igabem_solution_space, self)

    def coefficients(self) -> Reals:
        """Those of a single-layer problem's solution."""
        own = np.zeros(self.unknowns)
        call(raw.igabem_solution_coefficients, self, own.size, own)
        return own

    def energy_error(self, exact_flux: Callable[..., ArrayLike]) -> float:
        """The error of the flux in the energy norm, for a problem with only Dirichlet conditions."""
        return float(number(raw.igabem_solution_energy_error, self, callback(exact_flux), None))

    def indicators(self, estimator: Literal["residual", "faermann"] = "residual") -> Indicators:
        own = Indicators._made(raw.igabem_estimate, self, choice("IGABEM_ESTIMATOR_", estimator))
        own._count = self.space.node_count
        return own

    def write_svg(self, path: Path) -> None:
        call(raw.igabem_solution_write_svg, self, path)

    def write_vtk(self, path: Path, resolution: int = 0) -> None:
        """A .vtu file, with about `resolution` triangles across; 0 takes 200."""
        call(raw.igabem_solution_write_vtk, self, path, resolution)

    def _repr_svg_(self) -> str:
        return picture(self.write_svg)
