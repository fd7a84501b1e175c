"""Meshes and their functions, for those who take the steps of the adaptive loop themselves."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import raw
from ._calls import Handle, Indices, Reals, call, choice, indices, listed, number, outputs
from ._geometry import Geometry


class Sites(NamedTuple):
    xy: Reals
    curve: Indices
    parameter: Reals


class Marking(Handle):
    _free = raw.igabem_marking_free


class Space(Handle):
    """The space on the curves' own knots. A degree of -1 takes each curve's own."""

    _free = raw.igabem_space_free

    def __init__(self, geometry: Geometry, degree: int = -1, kind: Literal["nurbs", "discontinuous"] = "nurbs") -> None:
        self._make(raw.igabem_space_new, geometry, choice("IGABEM_SPACE_", kind), degree)

    @property
    def dimension(self) -> int:
        return int(outputs(raw.igabem_space_counts, self)[0])

    @property
    def node_count(self) -> int:
        return int(outputs(raw.igabem_space_counts, self)[1])

    @property
    def element_count(self) -> int:
        return int(outputs(raw.igabem_space_counts, self)[2])

    def degree(self, curve: int) -> int:
        return int(number(raw.igabem_space_degree, self, curve))

    def nodes(self) -> tuple[Sites, Indices]:
        """The nodes, and their multiplicities."""
        n = self.node_count
        sites, multiplicities = Sites(np.zeros((n, 2)), np.zeros(n, np.int64), np.zeros(n)), np.zeros(n, np.int32)
        call(raw.igabem_space_nodes, self, n, *sites, multiplicities)
        return sites, indices(multiplicities)

    def collocation_points(self) -> Sites:
        n = self.dimension
        sites = Sites(np.zeros((n, 2)), np.zeros(n, np.int64), np.zeros(n))
        call(raw.igabem_space_collocation_points, self, n, *sites)
        return sites

    def basis(self, curve: int, parameter: float) -> tuple[Indices, Reals]:
        """The functions that live at a curve's parameter, and their values there."""
        functions, values = np.full(17, -1, np.int64), np.zeros(17)
        call(raw.igabem_space_basis, self, curve, parameter, len(values), functions, values)
        return functions[functions >= 0], values[functions >= 0]

    def matrix(
        self, operator: Literal["single_layer", "double_layer", "hypersingular", "mass"], trial: Space | None = None
    ) -> Reals:
        """An operator's Galerkin matrix. Its columns are the functions of `trial`, or of this space."""
        own = np.zeros((self.dimension, (trial or self).dimension), order="F")
        call(raw.igabem_space_matrix, self, choice("IGABEM_OPERATOR_", operator), trial, own.size, own, len(own))
        return own

    def refine(self, nodes: ArrayLike | None = None) -> Space:
        """Refines at some marked nodes, or else uniformly."""
        marked = None if nodes is None else indices(nodes)
        marking = None if marked is None else Marking._made(raw.igabem_marking_new, self, marked.size, marked)
        return Space._made(raw.igabem_refine, self, marking)


class Indicators(Handle):
    """An error indicator for each node of a space."""

    _free = raw.igabem_indicators_free
    _count: int

    @property
    def total(self) -> float:
        return float(number(raw.igabem_indicators_total, self))

    @property
    def values(self) -> Reals:
        own = np.zeros(self._count)
        call(raw.igabem_indicators_values, self, own.size, own)
        return own

    def mark(self, theta: float = 0.75) -> Indices:
        """The fewest nodes that hold this share of the squared total."""
        return indices(listed(raw.igabem_marking_nodes, Marking._made(raw.igabem_mark, self, theta)))
