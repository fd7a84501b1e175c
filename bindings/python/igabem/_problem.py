"""An equation on a geometry, and its system on a space."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import ArrayLike

from . import raw
from ._calls import Datum, Handle, Reals, call, callback, choice, number, reals
from ._geometry import CurveChoice, Geometry, RegionChoice
from ._line import TransmissionLine
from ._options import Options, Settings, with_best
from ._solution import Solution
from ._space import Space

if TYPE_CHECKING:
    from typing_extensions import Unpack

VectorDatum = ArrayLike | Callable[..., tuple[ArrayLike, ArrayLike]]


def _solved(geometry: Geometry, function: Any, *arguments: Any) -> Solution:
    own = Solution.__new__(Solution)
    own.geometry = geometry
    return cast(Solution, with_best(lambda: own._make(function, *arguments), lambda: own if own._pointer else None))


class Problem(Handle):
    """Made by one of the class methods. A later material or condition overrides an earlier one.

    A datum is a number, or a function of the arrays x and y. It also gets `nx`, `ny`, `curve`, `parameter`, `anchor`
    and `offset`, if it has parameters of those names. For a vector it is a pair, or a function that gives one.
    """

    _free = raw.igabem_problem_free
    geometry: Geometry

    def __init__(self) -> None:
        raise TypeError("make a problem with Problem.diffusion, .elasticity, .stokes, .laplace or .single_layer")

    @classmethod
    def _on(cls, geometry: Geometry, function: Any, *arguments: Any) -> Problem:
        own = cls._made(function, geometry, *arguments)
        own.geometry, own._kept = geometry, arguments
        return own

    @classmethod
    def diffusion(cls, geometry: Geometry) -> Problem:
        """-div(k grad u - p) = f, with every region void so far."""
        return cls._on(geometry, raw.igabem_problem_diffusion)

    @classmethod
    def elasticity(cls, geometry: Geometry, plane: Literal["strain", "stress"]) -> Problem:
        """Linear elasticity, with every region void so far."""
        return cls._on(geometry, raw.igabem_problem_elasticity, choice("IGABEM_PLANE_", plane))

    @classmethod
    def stokes(cls, geometry: Geometry) -> Problem:
        """Slow viscous flow, with the velocity as the displacement."""
        return cls._on(geometry, raw.igabem_problem_stokes)

    @classmethod
    def laplace(cls, geometry: Geometry, *, exterior: bool = False) -> Problem:
        """Laplace's equation inside the closed curves, or outside. Every curve needs a condition."""
        return cls._on(geometry, raw.igabem_problem_laplace, int(exterior))

    @classmethod
    def single_layer(
        cls, geometry: Geometry, f: Callable[..., ArrayLike] | None = None, g: Callable[..., ArrayLike] | None = None
    ) -> Problem:
        """The integral equation V phi = f + (K + sigma) g."""
        first, second = (None if own is None else callback(own) for own in (f, g))
        return cls._on(geometry, raw.igabem_problem_single_layer, first, None, second, None)

    def _in(self, regions: RegionChoice, function: Any, *arguments: Any) -> None:
        call(function, self, *self.geometry._regions(regions), *arguments)

    def _along(self, curves: CurveChoice, function: Any, *arguments: Any) -> None:
        call(function, self, *self.geometry._curves(curves), *arguments)

    def _datum(self, datum: Datum) -> tuple[float, Any, None]:
        if not callable(datum):
            return datum, None, None
        self._kept += (callback(datum),)
        return 0, self._kept[-1], None

    def _vector(self, datum: VectorDatum) -> tuple[Any, ...]:
        if not callable(datum):
            return *reals(datum, 2), None, None
        self._kept += (callback(datum, is_vector=True),)
        return 0, 0, self._kept[-1], None

    def set_material(self, regions: RegionChoice, k: ArrayLike) -> None:
        """k is a number, or a symmetric 2 by 2 matrix."""
        own = reals(k)
        if own.shape == ():
            self._in(regions, raw.igabem_problem_set_material, own.item())
        elif own.shape == (2, 2) and abs(own[0, 1] - own[1, 0]) <= 1e-12 * abs(own).max():
            self._in(regions, raw.igabem_problem_set_anisotropic, own[0, 0], own[0, 1], own[1, 1])
        else:
            raise ValueError("k must be a number, or a symmetric 2 by 2 matrix")

    def set_void(self, regions: RegionChoice) -> None:
        self._in(regions, raw.igabem_problem_set_void)

    def set_source(self, regions: RegionChoice, f: float) -> None:
        self._in(regions, raw.igabem_problem_set_source, float(f))

    def set_polarisation(self, regions: RegionChoice, p: ArrayLike) -> None:
        self._in(regions, raw.igabem_problem_set_polarisation, *reals(p, 2))

    def set_loss_tangent(self, regions: RegionChoice, tangent: float) -> None:
        """It serves only the conductance of a `line`."""
        self._in(regions, raw.igabem_problem_set_loss_tangent, tangent)

    def set_applied_field(self, gradient: ArrayLike) -> None:
        """The gradient of u far away."""
        call(raw.igabem_problem_set_applied_field, self, *reals(gradient, 2))

    def set_dirichlet(self, curves: CurveChoice, u: Datum) -> None:
        self._along(curves, raw.igabem_problem_set_dirichlet, *self._datum(u))

    def set_neumann(self, curves: CurveChoice, flux: Datum) -> None:
        """The flux is k du/dn, with n out of the material: the heat that enters."""
        self._along(curves, raw.igabem_problem_set_neumann, *self._datum(flux))

    def set_robin(self, curves: CurveChoice, alpha: float, datum: Datum) -> None:
        """The flux plus alpha u is the datum. For convection, alpha is h and the datum is h times the air's u."""
        self._along(curves, raw.igabem_problem_set_robin, alpha, *self._datum(datum))

    def set_floating(self, curves: CurveChoice, flux: float = 0) -> None:
        """The curves are one conductor, with an unknown potential and this total flux."""
        self._along(curves, raw.igabem_problem_set_floating, flux)

    def set_contact(self, curves: CurveChoice, resistance: float) -> None:
        self._along(curves, raw.igabem_problem_set_contact, resistance)

    def set_periodic(self, curves: CurveChoice, partners: CurveChoice, sign: float = 1, jump: float = 0) -> None:
        """u on the partners is `sign` times u on the curves, plus `jump`."""
        self._along(curves, raw.igabem_problem_set_periodic, *self.geometry._curves(partners), sign, jump)

    def set_elastic(self, regions: RegionChoice, young: float, poisson: float) -> None:
        self._in(regions, raw.igabem_problem_set_elastic, young, poisson)

    def set_viscosity(self, regions: RegionChoice, viscosity: float) -> None:
        self._in(regions, raw.igabem_problem_set_viscosity, viscosity)

    def set_body_force(self, regions: RegionChoice, force: ArrayLike) -> None:
        """The force on each unit of volume."""
        self._in(regions, raw.igabem_problem_set_body_force, *reals(force, 2))

    def set_remote_stress(self, stress: ArrayLike) -> None:
        """The stress far away, as xx, yy and xy."""
        call(raw.igabem_problem_set_remote_stress, self, *reals(stress, 3))

    def set_displacement(self, curves: CurveChoice, u: VectorDatum) -> None:
        self._along(curves, raw.igabem_problem_set_displacement, *self._vector(u))

    def set_traction(self, curves: CurveChoice, traction: VectorDatum) -> None:
        """stress . n, with n out of the material. A curve with material on both sides becomes a crack."""
        self._along(curves, raw.igabem_problem_set_traction, *self._vector(traction))

    def set_pressure(self, curves: CurveChoice, pressure: Datum) -> None:
        """It pushes on the material, and opens a crack."""
        self._along(curves, raw.igabem_problem_set_pressure, *self._datum(pressure))

    def set_sliding(self, curves: CurveChoice) -> None:
        """The material slides along the curves. A straight one is a line of symmetry."""
        self._along(curves, raw.igabem_problem_set_sliding)

    def solve(self, space: Space | None = None, **settings: Unpack[Settings]) -> Solution:
        """Solves, estimates and refines until the tolerance is met: from a given space, or on the fastest path."""
        return _solved(self.geometry, raw.igabem_adapt, self, space, Options(self.geometry, settings))

    def capacitance_matrix(self, conductors: Sequence[CurveChoice], **settings: Unpack[Settings]) -> Reals:
        """Maxwell's matrix with the problem's materials. Other curves keep their kind of condition, with zero data."""
        return self.geometry._matrix(conductors, settings, raw.igabem_problem_capacitance_matrix, self)

    def line(
        self,
        conductors: Sequence[CurveChoice],
        metres: float,
        *,
        conductivity: ArrayLike = math.inf,
        **settings: Unpack[Settings],
    ) -> TransmissionLine:
        """The transmission line with this cross-section. The first conductor is the reference.

        `metres` is the length of the curves' unit. `conductivity` is in S/m, for all conductors or for each.
        """
        numbers, metals = self.geometry._numbered(conductors), reals(np.broadcast_to(conductivity, len(conductors)))
        arguments = self, numbers.size, numbers, Options(self.geometry, settings), metals.size, metals, metres
        own = TransmissionLine.__new__(TransmissionLine)
        best = with_best(lambda: own._make(raw.igabem_problem_line, *arguments), lambda: own if own._pointer else None)
        return cast(TransmissionLine, best)

    def assemble(self, space: Space, **settings: Unpack[Settings]) -> System:
        own, options = System.__new__(System), Options(self.geometry, settings)
        own.geometry = self.geometry
        with_best(lambda: own._make(raw.igabem_assemble, self, space, options), lambda: None)
        return own


class System(Handle):
    """A problem on one space. Only that of a single-layer problem shows its matrix."""

    _free = raw.igabem_system_free
    geometry: Geometry

    @property
    def size(self) -> int:
        return int(number(raw.igabem_system_size, self))

    def matrix(self) -> Reals:
        own = np.zeros((self.size, self.size), order="F")
        call(raw.igabem_system_matrix, self, own.size, own, len(own))
        return own

    def rhs(self) -> Reals:
        own = np.zeros(self.size)
        call(raw.igabem_system_rhs, self, own.size, own)
        return own

    def __matmul__(self, x: ArrayLike) -> Reals:
        product = np.zeros(self.size)
        call(raw.igabem_system_apply, self, product.size, reals(x, product.size), product)
        return product

    def solve(self) -> Solution:
        return _solved(self.geometry, raw.igabem_solve, self)

    def solution(self, coefficients: ArrayLike) -> Solution:
        """The solution with coefficients that the caller has solved for."""
        own = reals(coefficients, self.size)
        return _solved(self.geometry, raw.igabem_solution_from_coefficients, self, own.size, own)
