"""Hatches that ezdxf writes, against the areas that they cover."""

import math
import tempfile
import unittest
from pathlib import Path

import ezdxf
import igabem
import numpy as np
from ezdxf import path as paths
from ezdxf.xclip import XClip


def square(half):
    return [(-half, -half), (half, -half), (half, half), (-half, half)]


class Hatches(unittest.TestCase):
    def setUp(self):
        self.path = Path(self.enterContext(tempfile.TemporaryDirectory()), "in.dxf")
        self.drawing = ezdxf.new()
        self.space = self.drawing.modelspace()

    def hatch(self, space=None, **attributes):
        return (self.space if space is None else space).add_hatch(dxfattribs={"layer": "fill"} | attributes)

    def read(self, hatch_curves=True, form="asc"):
        self.drawing.saveas(self.path, fmt=form)
        sketch = igabem.Sketch()
        sketch.read_dxf(self.path, hatch_curves=hatch_curves)
        return igabem.Geometry.arrange(sketch)

    def area(self, **options):
        geometry = self.read(**options)
        return sum(geometry.region(region).area for region in geometry.layer_regions("fill"))

    def test_each_style_fills_its_islands(self):
        hatch = self.hatch()
        for half in 2, 4, 1, 3:
            hatch.paths.add_polyline_path(square(half))
        for style, area in enumerate([64 - 36 + 16 - 4, 64 - 36, 64]):
            hatch.dxf.hatch_style = style
            for form in "asc", "bin":
                self.assertAlmostEqual(self.area(form=form), area, 12)

    def test_bulges_are_arcs(self):
        self.hatch().paths.add_polyline_path([(0, 0, 0), (4, 0, 1), (4, 2, 0), (0, 2, -1)])
        self.assertAlmostEqual(self.area(), 8, 12)

    def test_every_kind_of_edge_lies_where_ezdxf_has_it(self):
        kinds = {
            "arc": lambda path, ccw: path.add_arc((1, 2), 3, 20, 130, ccw),
            "arc through zero": lambda path, ccw: path.add_arc((1, 2), 3, 300, 100, ccw),
            "ellipse": lambda path, ccw: path.add_ellipse((1, 2), (3, 1), 0.4, 20, 250, ccw),
            "spline": lambda path, _: path.add_spline(control_points=[(0, 0), (1, 3), (4, 2), (5, 3), (6, 0)]),
            "rational": lambda path, _: path.add_spline(None, [(1, 0), (1, 1), (0, 1)], weights=[1, 3, 2], degree=2),
        }
        for name, add in kinds.items():
            for ccw in True, False:
                for normal in (0, 0, 1), (0, 0, -1):
                    with self.subTest(name, ccw=ccw, normal=normal):
                        self.space.delete_all_entities()
                        hatch = self.hatch(extrusion=normal)
                        path = hatch.paths.add_edge_path()
                        edge = add(path, ccw)
                        path.add_line(edge.real_end_point, edge.real_start_point)
                        [outline] = paths.from_hatch(hatch)
                        x, y, _ = np.array(list(outline.flattening(1e-5, 64))).T
                        self.assertAlmostEqual(self.area() / abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)), 0.5, 2)
                        geometry = self.read()
                        self.assertLess(max(geometry.nearest(xy).distance for xy in zip(x, y, strict=True)), 5e-3)

    def test_whole_circles_and_ellipses(self):
        hatch = self.hatch()
        hatch.paths.add_edge_path().add_ellipse((0, 0), (0, 4), 0.5)
        hatch.paths.add_edge_path().add_arc((0, 1), 1, ccw=False)
        self.assertAlmostEqual(self.area(), 7 * math.pi, 12)

    def test_a_hatch_in_a_block_moves_with_it(self):
        self.hatch(self.drawing.blocks.new("DOT"), layer="0").paths.add_edge_path().add_arc((0, 0), 1)
        self.space.add_blockref("DOT", (5, 5), {"xscale": -2, "rotation": 30, "layer": "fill"}).grid((1, 3), (0, 9))
        self.assertAlmostEqual(self.area(), 6 * math.pi, 12)

    def test_a_hatch_names_regions_without_adding_curves(self):
        self.space.add_lwpolyline(square(2), close=True)
        self.space.add_circle((0, 0), 1)
        self.space.add_line((0, -2), (0, 2))
        hatch = self.hatch()
        hatch.paths.add_polyline_path(square(2))
        hatch.paths.add_edge_path().add_arc((0, 0), 1)
        hatch.paths.add_polyline_path([(1.2, 1.2), (1.8, 1.2), (1.8, 1.8)], flags=8)
        self.assertEqual(self.read(hatch_curves=False).curve_count, 6)
        for hatch_curves in False, True:
            self.assertAlmostEqual(self.area(hatch_curves=hatch_curves), 16 - math.pi, 12)

    def test_a_hatch_that_no_curves_bound_is_refused(self):
        self.space.add_lwpolyline(square(2), close=True)
        self.hatch().paths.add_polyline_path(square(1))
        with self.assertRaisesRegex(igabem.GeometryError, "read the hatches as curves"):
            self.area(hatch_curves=False)

    def test_a_thin_hatch_along_a_curve_is_refused_too(self):
        self.space.add_lwpolyline(square(50), close=True)
        self.hatch().paths.add_polyline_path([(-50, 50), (50, 50), (50, 50.1), (-50, 50.1)])
        with self.assertRaisesRegex(igabem.GeometryError, "no region inside"):
            self.area(hatch_curves=False)

    def test_a_clipped_hatch_is_refused_when_it_is_used(self):
        self.space.add_lwpolyline(square(1), close=True)
        self.hatch(self.drawing.blocks.new("FILL")).paths.add_polyline_path(square(1))
        XClip(self.space.add_blockref("FILL", (0, 0))).set_block_clipping_path([(0, -2), (2, 2)])
        self.assertEqual(self.read(hatch_curves=False).curve_count, 4)
        for hatch_curves in False, True:
            with self.assertRaisesRegex(igabem.Error, "is clipped"):
                self.area(hatch_curves=hatch_curves)

    def test_without_hatches_a_layer_has_what_its_loops_enclose(self):
        self.space.add_circle((0, 0), 3)
        for turn in range(3):
            angle = turn * math.tau / 3
            centre = np.array([math.cos(angle), math.sin(angle)]) * 2 / math.sqrt(3)
            self.space.add_circle(centre, 1, dxfattribs={"layer": "fill"})
        self.assertAlmostEqual(self.area(), 3 * math.pi, 6)


unittest.main()
