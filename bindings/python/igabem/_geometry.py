"""Curves chained into components, and the regions that they bound."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from . import raw
from ._calls import Handle, Indices, Reals, call, indices, listed, name_of, names, number, outputs, picture, reals, text
from ._options import Options, Settings, with_best
from ._sketch import Curves, Path, Sketch

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Numbers, layers by name, or a list of choices for their union. None is all curves, or all bounded regions.
CurveChoice = int | str | Sequence[int | str | Sequence[int]] | Indices | None
RegionChoice = CurveChoice
Point = tuple[float, float]


class Region(NamedTuple):
    area: float
    inner_point: Point


class Edge(NamedTuple):
    """The regions on its left and right, its curves, and the parameters of each at its start and finish."""

    regions: tuple[int, int]
    curves: Curves
    ranges: Reals


class Curve(NamedTuple):
    """Its component is None if healing dropped it."""

    component: int | None
    range: tuple[float, float]
    layer: str


class ControlPoints(NamedTuple):
    """A curve as it was added."""

    xy: Reals
    weights: Reals
    degree: int
    knots: Reals


class Component(NamedTuple):
    curves: Curves
    closed: bool
    parent: int | None
    depth: int


class Nearest(NamedTuple):
    curve: int
    parameter: float
    distance: float


class Measures(NamedTuple):
    length: float
    area: float
    bounds: tuple[float, float, float, float]
    centroid: Point


class Repair(NamedTuple):
    kind: str
    curve: int
    other: int
    xy: Point
    distance: float


class Flaw(NamedTuple):
    kind: str
    curve: int
    xy: Point
    width: float


class Context(Handle):
    """The worker threads, and the limit on memory in bytes. Zeros take all cores, and most of the memory."""

    _free = raw.igabem_context_free

    def __init__(self, threads: int = 0, memory_limit: int = 0) -> None:
        self._make(raw.igabem_context_new, threads, memory_limit)


def _is_nested(given: object) -> TypeGuard[Sequence[CurveChoice]]:
    return isinstance(given, list | tuple) and any(isinstance(own, str | list | tuple) for own in given)


def _union(parts: Iterable[tuple[int, Indices | None]]) -> tuple[int, Indices | None]:
    return _counted(np.unique(np.concatenate([indices(own) for _, own in parts if own is not None])))


def _fixed(array: Reals | Indices) -> Any:
    return tuple(array.tolist())


def _counted(numbers: Any) -> tuple[int, Indices | None]:
    if numbers is None:
        return 0, None
    array = indices(numbers)
    return array.size, array


class Geometry(Handle):
    """A sketch, healed across the `gap` and checked. Its curves may not meet; those of `Geometry.arrange` may."""

    _free = raw.igabem_geometry_free

    def __init__(self, sketch: Sketch, gap: float = 0, context: Context | None = None) -> None:
        self._make(raw.igabem_geometry_new, context, sketch, gap)

    @classmethod
    def arrange(cls, sketch: Sketch, gap: float = 0, context: Context | None = None) -> Geometry:
        """Curves may end on each other, touch, overlap and cross."""
        return cls._made(raw.igabem_geometry_arrange, context, sketch, gap)

    def _curves(self, curves: CurveChoice) -> tuple[int, Indices | None]:
        if _is_nested(curves):
            return _union(map(self._curves, curves))
        return _counted(self.layer_curves(curves) if isinstance(curves, str) else curves)

    def _regions(self, regions: RegionChoice) -> tuple[int, Indices | None]:
        if _is_nested(regions):
            return _union(map(self._regions, regions))
        if isinstance(regions, str):
            return _counted(listed(raw.igabem_geometry_layer_regions, self, regions))
        return _counted(self.regions_within(regions) if isinstance(regions, Curves) else regions)

    @property
    def curve_count(self) -> int:
        return int(outputs(raw.igabem_geometry_counts, self)[0])

    @property
    def region_count(self) -> int:
        """It includes region 0, the unbounded one."""
        return int(number(raw.igabem_geometry_region_count, self))

    @property
    def measures(self) -> Measures:
        length, area, bounds, centroid = np.zeros(1), np.zeros(1), np.zeros(4), np.zeros(2)
        call(raw.igabem_geometry_measure, self, length, area, bounds)
        call(raw.igabem_geometry_centroid, self, centroid)
        return Measures(length.item(), area.item(), _fixed(bounds), _fixed(centroid))

    def curve(self, curve: int) -> Curve:
        component, ends = np.zeros(1, np.int64), np.zeros(2)
        call(raw.igabem_geometry_curve, self, curve, component, ends)
        layer = text(raw.igabem_geometry_curve_layer, self, curve)
        return Curve(component.item() if component >= 0 else None, _fixed(ends), layer)

    def control_points(self, curve: int) -> ControlPoints:
        n, degree = number(raw.igabem_geometry_control_points, self, curve, 0, None, None), np.zeros(1, np.int32)
        xy, weights = np.zeros((n, 2)), np.zeros(n)
        call(raw.igabem_geometry_control_points, self, curve, n, xy, weights, None)
        knots = reals(listed(raw.igabem_geometry_knots, self, curve, degree))
        return ControlPoints(xy, weights, degree.item(), knots)

    def evaluate(self, curve: int, parameters: ArrayLike) -> tuple[Reals, Reals]:
        """The points of a curve, and its unit normals there."""
        own = reals(parameters)
        xy, normals = np.zeros((*own.shape, 2)), np.zeros((*own.shape, 2))
        call(raw.igabem_geometry_evaluate, self, curve, own.size, own, xy, normals)
        return xy, normals

    def nearest(self, point: ArrayLike) -> Nearest:
        return Nearest(*outputs(raw.igabem_geometry_nearest, self, *reals(point, 2)))

    def layer_curves(self, *layers: str) -> Curves:
        if len(layers) == 1 and "," not in layers[0]:
            return Curves(listed(raw.igabem_geometry_layer_curves, self, layers[0]))
        return Curves(listed(raw.igabem_geometry_curves_on_layers, self, *names(layers)))

    def region(self, region: int) -> Region:
        area, xy = np.zeros(1), np.zeros(2)
        call(raw.igabem_geometry_region, self, region, area, xy)
        return Region(area.item(), _fixed(xy))

    def region_at(self, point: ArrayLike) -> int:
        return int(number(raw.igabem_geometry_region_at, self, *reals(point, 2)))

    def regions_within(self, curves: CurveChoice) -> list[int]:
        """Those that the curves enclose, by the even-odd rule."""
        return listed(raw.igabem_geometry_regions_within, self, *self._curves(curves))

    def layer_regions(self, *layers: str) -> list[int]:
        """Those that a layer's hatches cover or, if it has none, that any of its closed loops encloses."""
        return listed(raw.igabem_geometry_regions_on_layers, self, *names(layers))

    @property
    def edges(self) -> list[Edge]:
        def edge(index: int) -> Edge:
            count = number(raw.igabem_geometry_edge, self, index, None, 0, None, None)
            regions, curves, ranges = np.zeros(2, np.int64), np.zeros(count, np.int64), np.zeros((count, 2))
            call(raw.igabem_geometry_edge, self, index, regions, count, curves, ranges, None)
            return Edge(_fixed(regions), Curves(curves.tolist()), ranges)

        return [edge(index) for index in range(number(raw.igabem_geometry_edge_count, self))]

    @property
    def components(self) -> list[Component]:
        def component(index: int) -> Component:
            closed, parent, depth = outputs(raw.igabem_geometry_component, self, index)
            curves = Curves(listed(raw.igabem_geometry_component_curves, self, index))
            return Component(curves, bool(closed), parent if parent >= 0 else None, depth)

        return [component(index) for index in range(sum(outputs(raw.igabem_geometry_counts, self)[1:]))]

    @property
    def repairs(self) -> list[Repair]:
        """What healing changed."""
        n = number(raw.igabem_geometry_repair_count, self)
        columns = np.zeros(n, np.int32), np.zeros(n, np.int64), np.zeros(n, np.int64), np.zeros((n, 2)), np.zeros(n)
        call(raw.igabem_geometry_repairs, self, n, *columns)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [Repair(name_of("IGABEM_REPAIR_", kind), a, b, tuple(xy), width) for kind, a, b, xy, width in rows]

    @property
    def flaws(self) -> list[Flaw]:
        """The loose ends and slivers that healing left."""
        n = number(raw.igabem_geometry_flaws, self, 0, None, None, None, None)
        columns = np.zeros(n, np.int32), np.zeros(n, np.int64), np.zeros((n, 2)), np.zeros(n)
        call(raw.igabem_geometry_flaws, self, n, *columns, None)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        return [Flaw(name_of("IGABEM_FLAW_", kind), curve, tuple(xy), width) for kind, curve, xy, width in rows]

    def logarithmic_capacity(self, **settings: Unpack[Settings]) -> float:
        options, capacity = Options(self, settings), np.full(1, math.nan)
        return with_best(
            lambda: call(raw.igabem_logarithmic_capacity, self, options, capacity), lambda: float(capacity[0])
        )

    def _numbered(self, conductors: Sequence[CurveChoice]) -> Indices:
        """The conductor of each curve."""
        numbers = np.full(self.curve_count, -1, np.int64)
        for index, curves in enumerate(conductors):
            own = self._curves(curves)[1]
            if own is None or np.any(own < 0):
                raise ValueError(f"conductor {index} must name its curves")
            numbers[own] = index
        return numbers

    def _matrix(self, conductors: Sequence[CurveChoice], settings: Settings, function: Any, *owner: Any) -> Reals:
        """Calls a function that takes a conductor for each curve, and writes a square matrix."""
        numbers, count, options = self._numbered(conductors), len(conductors), Options(self, settings)
        matrix = np.full((count, count), math.nan, order="F")
        return with_best(lambda: call(function, *owner, numbers.size, numbers, options, count, matrix), lambda: matrix)

    def capacitance_matrix(
        self, conductors: Sequence[CurveChoice], *, exterior: bool = False, **settings: Unpack[Settings]
    ) -> Reals:
        """Maxwell's matrix for permittivity 1. Curves of no conductor are insulated."""
        return self._matrix(conductors, settings, raw.igabem_capacitance_matrix, self, int(exterior))

    def write_svg(self, path: Path) -> None:
        """Draws the curves and regions with their numbers."""
        call(raw.igabem_geometry_write_svg, self, path)

    def _repr_svg_(self) -> str:
        return picture(self.write_svg)
