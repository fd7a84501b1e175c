"""The dxf example against independent tools: ezdxf writes what it reads, and VTK and meshio read what it writes."""

import math
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import meshio
import numpy as np
from ezdxf.xclip import XClip
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

PROGRAM = sys.argv.pop(1)
MARKUP = "</text><b c='&\"]]>é"


class Files(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.path = self.folder / "in.dxf"

    def run_on(self, *arguments, succeeds=True):
        run = subprocess.run([PROGRAM, self.path, *arguments], cwd=self.folder, capture_output=True, text=True)
        self.assertEqual(run.returncode == 0, succeeds, run.stderr)
        return run.stdout + run.stderr

    def texts(self):
        return [text.text for text in ElementTree.parse(self.folder / "drawing.svg").findall(".//{*}text")]

    def write(self, *groups):
        groups = ["0", "SECTION", "2", "ENTITIES", *groups, "0", "ENDSEC", "0", "EOF"]
        self.path.write_text("\n".join(groups), encoding="utf-8")

    def read_grid(self):
        """The arrays as VTK reads them, once meshio is seen to read the same cells and arrays."""
        reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
        reader.SetFileName(str(self.folder / "out.vtu"))
        sizes.SetInputConnection(reader.GetOutputPort())
        sizes.Update()
        grid = sizes.GetOutput()
        arrays = {"points": vtk_to_numpy(grid.GetPoints().GetData())}
        for data in grid.GetPointData(), grid.GetCellData(), grid.GetFieldData():
            arrays |= {data.GetArrayName(i): vtk_to_numpy(data.GetArray(i)) for i in range(data.GetNumberOfArrays())}

        mesh = meshio.read(self.folder / "out.vtu")
        self.assertEqual([block.type for block in mesh.cells], ["triangle", "line"])
        corners = np.concatenate([block.data.ravel() for block in mesh.cells])
        np.testing.assert_array_equal(corners, vtk_to_numpy(grid.GetCells().GetConnectivityArray()))
        by_cell = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
        by_meshio = {"points": mesh.points} | mesh.point_data | by_cell | mesh.field_data
        for name in arrays.keys() - {"VertexCount", "Length", "Area", "Volume"}:
            np.testing.assert_array_equal(by_meshio[name], arrays[name], strict=True)
        return arrays

    def test_every_version_form_and_code_page_reads_the_same(self):
        for version in "R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018":
            for form in "asc", "bin":
                for encoding, layer in ("cp1252", "Äußere"), ("cp1251", "Слой"), ("cp932", "表層"), ("cp1252", "層Ω"):
                    drawing = ezdxf.new(version)
                    drawing.encoding = encoding
                    drawing.blocks.new("HOLE").add_circle((1, 0), 0.25)
                    space = drawing.modelspace()
                    slot = [(0, 0, 0), (4, 0, 1), (4, 2, 0), (0, 2, 1)]
                    space.add_polyline2d(slot, format="xyb", close=True, dxfattribs={"layer": layer})
                    space.add_blockref("HOLE", (3, 1), {"xscale": -2, "layer": layer}).grid((1, 2), (0, 2))
                    space.add_circle((0, 0), 3)
                    drawing.saveas(self.path, fmt=form)
                    with self.subTest(version=version, form=form, layer=layer):
                        output = self.run_on(f"--layers={layer}")
                        self.assertIn(f"on layer {layer}", output)
                        self.assertAlmostEqual(float(re.search(r"area (\S+),", output)[1]), 8 + 0.75 * math.pi, 8)

    def test_the_field_reads_back_and_layer_names_stay_text(self):
        self.write("0", "CIRCLE", "8", MARKUP, *"10 5 20 0 40 2 0 CIRCLE 8 core 10 5 20 0 40 1".split())
        self.run_on()
        self.assertIn(f"layer {MARKUP}", self.texts())
        output = self.run_on("@all=0", "CORE=1", "--vtk=out.vtu", "--tolerance=1e-9")
        self.assertAlmostEqual(float(re.search(r"CORE: (\S+)", output)[1]), 2 * math.pi / math.log(2), 8)
        self.assertLessEqual({"0", "0.5", "1", "u"}, set(self.texts()))

        arrays = self.read_grid()
        step = arrays["points"] - [5, 0, 0]
        radius, on_boundary = np.linalg.norm(step, axis=1), ~np.isnan(arrays["flux"])
        self.assertEqual(set(radius[on_boundary].round(12)), {1, 2})
        np.testing.assert_allclose(arrays["u"], 1 - np.log2(radius), rtol=0, atol=1e-9)
        np.testing.assert_allclose(arrays["gradient"], -step / radius[:, None] ** 2 / math.log(2), atol=1e-6)
        np.testing.assert_allclose(arrays["flux"][on_boundary] * math.log(2), (2.5 - 1.5 * radius)[on_boundary], 1e-6)
        self.assertAlmostEqual(arrays["Area"].sum(), 3 * math.pi, 2)
        self.assertAlmostEqual(arrays["Length"][arrays["curve"] == 1].sum(), 2 * math.pi, 3)
        names = arrays["layers"].tobytes().decode().split("\0")
        for curve, name in enumerate([MARKUP, "core"]):
            [layer] = set(arrays["layer"][arrays["curve"] == curve])
            self.assertEqual(names[layer], name)
            self.assertEqual(list(arrays[f"layer {name}"]), [layer])
        self.assertEqual(set(arrays["layer"][arrays["Area"] > 0]), {-1})

    def test_no_layer_name_means_anything_to_a_reader(self):
        names = ["TimeValue", "layers", "<AppendedData>", "bell\a"]
        self.write(*(word for x, name in enumerate(names) for word in f"0 CIRCLE 8 {name} 10 {x} 20 0 40 0.3".split()))
        self.run_on("--exterior", "@all=1", "--vtk=out.vtu")
        arrays = self.read_grid()
        self.assertEqual(arrays["layers"].tobytes().decode().split("\0"), [*names, ""])
        self.assertNotIn("TimeValue", arrays)
        self.assertEqual(list(arrays["layer bell\ufffd"]), [3])

    def test_a_crack_has_two_faces(self):
        self.write(*"0 LINE 10 -1 20 0 11 1 21 0".split())
        self.run_on("--exterior", "@0=flux:1", "--vtk=out.vtu")
        arrays = self.read_grid()
        off = np.isnan(arrays["flux"])
        z = (arrays["points"][:, 0] + 1j * arrays["points"][:, 1])[off]
        self.assertGreater(len(z), 10000)
        np.testing.assert_allclose(arrays["u"][off], (np.sqrt(z - 1) * np.sqrt(z + 1) - z).imag, atol=1e-5)
        self.assertAlmostEqual(arrays["Area"].sum(), 3.2 * 1.2, 4)

    def test_a_clipped_insert_is_refused(self):
        drawing = ezdxf.new()
        drawing.blocks.new("HOLE").add_circle((0, 0), 1)
        clip = XClip(drawing.modelspace().add_blockref("HOLE", (0, 0)))
        clip.set_block_clipping_path([(0, -2), (2, 2)])
        drawing.saveas(self.path)
        self.assertIn("is clipped", self.run_on(succeeds=False))
        clip.disable_clipping()
        drawing.saveas(self.path)
        self.assertIn("1 closed", self.run_on())

    def test_a_refused_drawing_shows_its_faults(self):
        self.write(*"0 LINE 10 0 20 0 11 2 21 2 0 LINE 10 0 20 2 11 2 21 0".split())
        self.assertIn("shows the faults", self.run_on(succeeds=False))
        self.assertTrue(any(text.startswith("A: curves 0 and 1 cross") for text in self.texts()))


unittest.main()
