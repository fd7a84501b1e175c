"""Loose curves."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from . import raw
from ._calls import Handle, call, name_of, names, number, outputs, picture, points, reals, text

Path = str | os.PathLike[str]


class Curves(tuple[int, ...]):
    """The numbers of some curves. In place of regions they stand for what they enclose, by the even-odd rule."""

    def __add__(self, other: tuple[Any, ...]) -> Curves:
        return Curves((*self, *other))


class Notice(NamedTuple):
    """Entities of a drawing that were skipped or doubted."""

    reason: str
    entity: str
    layer: str
    entities: int
    message: str


def _paths(shape: Any) -> Iterator[tuple[list[Sequence[float]], bool]]:
    """The polylines of a GeoJSON-like object, and whether each is closed."""
    own: Mapping[str, Any] = getattr(shape, "__geo_interface__", shape)
    kind = own.get("type") if isinstance(own, Mapping) else type(shape).__name__
    if kind in ("Feature", "FeatureCollection", "GeometryCollection"):
        for member in [own["geometry"]] if kind == "Feature" else own.get("features", own.get("geometries", ())):
            yield from _paths(member)
    elif kind in ("LineString", "LinearRing", "Polygon", "MultiLineString", "MultiPolygon"):
        lines = [own["coordinates"]] if kind in ("LineString", "LinearRing") else own["coordinates"]
        for line in [ring for polygon in lines for ring in polygon] if kind == "MultiPolygon" else lines:
            corners = [tuple(corner[:2]) for corner in line]
            is_closed = len(corners) > 2 and corners[0] == corners[-1]
            if corners:
                yield list(corners[:-1] if is_closed else corners), is_closed
    else:
        raise TypeError(f"a {kind} has no curves: give a polygon, a line or a collection of them")


class Sketch(Handle):
    """Curves in any order and direction. Each call that adds some returns their numbers, and can name their layer."""

    _free = raw.igabem_sketch_free

    def __init__(self) -> None:
        self._make(raw.igabem_sketch_new)

    def _add(self, layer: str, function: Any, *arguments: Any) -> Curves:
        first = self.curve_count
        call(raw.igabem_sketch_set_layer, self, layer)
        call(function, self, *arguments)
        return Curves(range(first, self.curve_count))

    def add_line(self, start: ArrayLike, finish: ArrayLike, *, layer: str = "") -> Curves:
        return self._add(layer, raw.igabem_sketch_add_line, *reals(start, 2), *reals(finish, 2))

    def add_arc(self, centre: ArrayLike, radius: float, start: float, sweep: float, *, layer: str = "") -> Curves:
        """The angles are in radians, and a negative sweep is clockwise."""
        return self._add(layer, raw.igabem_sketch_add_arc, *reals(centre, 2), radius, start, sweep)

    def add_circle(self, centre: ArrayLike, radius: float, *, layer: str = "") -> Curves:
        return self.add_arc(centre, radius, 0, math.tau, layer=layer)

    def add_ellipse(
        self,
        centre: ArrayLike,
        major: ArrayLike,
        ratio: float,
        start: float = 0,
        sweep: float = math.tau,
        *,
        layer: str = "",
    ) -> Curves:
        """`major` is the step from the centre to an end of that axis, and `ratio` the minor axis over it."""
        return self._add(layer, raw.igabem_sketch_add_ellipse, *reals(centre, 2), *reals(major, 2), ratio, start, sweep)

    def add_polyline(
        self, corners: ArrayLike, bulges: ArrayLike | None = None, *, closed: bool = False, layer: str = ""
    ) -> Curves:
        """One curve for each side. A corner's bulge is the tangent of a quarter of the next side's turn to the left."""
        xy = points(corners).reshape(-1, 2)
        turns = None if bulges is None else reals(bulges, len(xy))
        return self._add(layer, raw.igabem_sketch_add_polyline, len(xy), xy, turns, closed)

    def add_rectangle(self, corner: ArrayLike, opposite: ArrayLike, *, layer: str = "") -> Curves:
        """From its lower left corner, the curves are the bottom, the right side, the top and the left side."""
        (x0, y0), (x1, y1) = reals(corner, 2), reals(opposite, 2)
        return self.add_polyline([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], closed=True, layer=layer)

    def add_nurbs(
        self,
        degree: int,
        controls: ArrayLike,
        knots: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        periodic: bool = False,
        layer: str = "",
    ) -> Curves:
        """A periodic curve does not repeat its control points, and has one knot more than those."""
        xy, steps = points(controls).reshape(-1, 2), reals(knots)
        function = raw.igabem_sketch_add_periodic if periodic else raw.igabem_sketch_add_nurbs
        own = None if weights is None else reals(weights, len(xy))
        return self._add(layer, function, degree, len(xy), xy, own, steps.size, steps)

    def add_homogeneous(self, degree: int, controls: ArrayLike, knots: ArrayLike, *, layer: str = "") -> Curves:
        """A NURBS curve whose control points are wx, wy and w."""
        xyw, steps = points(controls, 3).reshape(-1, 3), reals(knots)
        return self._add(layer, raw.igabem_sketch_add_homogeneous, degree, len(xyw), xyw, steps.size, steps)

    def add_shape(self, shape: Any, *, layer: str = "") -> Curves:
        """The sides of polygons and lines that have a `__geo_interface__`, as shapely's do."""
        added = [self.add_polyline(corners, closed=closed, layer=layer) for corners, closed in list(_paths(shape))]
        return Curves(curve for own in added for curve in own)

    def read_dxf(self, path: Path, layers: str | Sequence[str] | None = None, *, hatch_curves: bool = False) -> Curves:
        """The visible curves of all layers, or of some. With `hatch_curves`, the boundaries of hatches too."""
        call(raw.igabem_sketch_set_hatch_curves, self, hatch_curves)
        if layers is None:
            return self._add("", raw.igabem_sketch_read_dxf, path, None)
        return self._add("", raw.igabem_sketch_read_dxf_layers, path, *names(layers))

    @property
    def curve_count(self) -> int:
        return int(number(raw.igabem_sketch_curve_count, self))

    @property
    def metres(self) -> float | None:
        """The length of the unit of the drawing that was last read, if it states one."""
        return float(outputs(raw.igabem_sketch_unit, self)[1]) or None

    @property
    def notices(self) -> list[Notice]:
        """What was skipped or doubted in the drawing that was last read."""

        def notice(index: int) -> Notice:
            reason, count = outputs(raw.igabem_sketch_notice, self, index)
            parts = (raw.IGABEM_TEXT_ENTITY, raw.IGABEM_TEXT_LAYER, raw.IGABEM_TEXT_MESSAGE)
            entity, layer, message = (text(raw.igabem_sketch_notice_text, self, index, part) for part in parts)
            return Notice(name_of("IGABEM_NOTICE_", reason), entity, layer, count, message)

        return [notice(index) for index in range(number(raw.igabem_sketch_notice_count, self))]

    def write_svg(self, path: Path, gap: float = 0) -> None:
        """Draws the curves with their numbers, and marks where they meet."""
        call(raw.igabem_sketch_write_svg, self, path, gap)

    def _repr_svg_(self) -> str | None:
        return picture(self.write_svg) if self.curve_count else None
