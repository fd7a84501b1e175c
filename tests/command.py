"""The command as a user runs it, against closed forms. The argument is its path."""

import csv
import json
import math
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import meshio
import numpy as np
import skrf
from scipy.linalg import expm

PROGRAM = sys.argv.pop(1)
ROOT = Path(__file__).resolve().parent.parent
EPSILON, MU = 8.8541878188e-12, 1.25663706127e-6
RADII = {"core": 1, "inner": 2, "middle": 3, "shield": 5}
FILLED = ["-m", "inner=4", "-m", "middle=2.5", "-m", "shield=1.5", "-m", "core=void"]
COAX = math.tau / (math.log(2) / 4 + math.log(1.5) / 2.5 + math.log(5 / 3) / 1.5)


class Command(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.draw(RADII)

    def draw(self, radii, more=lambda space: None, unit=ezdxf.units.MM):
        drawing = ezdxf.new(units=unit)
        for layer, radius in radii.items():
            drawing.modelspace().add_circle((0, 0), radius).dxf.unprotected_set("layer", layer)
        more(drawing.modelspace())
        drawing.saveas(self.folder / "in.dxf")

    def run_with(self, code, *arguments):
        done = subprocess.run([PROGRAM, *arguments], cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, code, done.stderr)
        return done

    def report(self, *arguments, code=0):
        return json.loads(self.run_with(code, *arguments, "--json").stdout)

    def check(self, report, quantity, where, exact):
        """The value is right within its own error, and that is small."""
        [row] = [row for row in report["results"] if (row["quantity"], row["where"]) == (quantity, where)]
        self.assertLessEqual(abs(row["value"] - exact), row["error"], row)
        self.assertLess(row["error"], 2e-5 * abs(exact), row)

    def refusal(self, text, *arguments):
        (self.folder / "case.toml").write_text(text)
        done = self.run_with(2, "solve", "case.toml", *arguments)
        self.assertEqual(done.stdout, "")
        return done.stderr


class Answers(Command):
    def test_results_are_in_si_whatever_the_unit(self):
        for flags, metres in ([], 1e-3), (["--unit", "mil"], 2.54e-5):
            report = self.report("solve", "in.dxf", *FILLED, "-c", "0", "-c", "core=7", "--probe", "0,-4", *flags)
            self.assertEqual((report["status"], report["warnings"]), ("met", []))
            self.check(report, "charge", "layer core", 7 * EPSILON * COAX)
            self.check(report, "stored energy", "everywhere", 24.5 * EPSILON * COAX)
            self.check(report, "electric field y", "at (0, -4)", -7 * COAX / (math.tau * 1.5 * 4 * metres))

    def test_a_probe_typed_to_ten_digits_is_on_its_curve(self):
        self.draw({"bore": 1, "wall": 2})
        flags = ["-p", "heat", "-m", "wall=1", "-m", "bore=void", "-c", "bore=3", "-c", "wall=5"]
        report = self.report("solve", "in.dxf", *flags, "--probe", "0.7071067811,0.7071067811")
        self.assertAlmostEqual(report["results"][-3]["value"], 3)

    def test_a_current_has_ampere_s_field(self):
        flags = ["-p", "magnetostatic", "-m", "core=total_source:10", "-m", "at:2.5,0=300", "-c", "0"]
        report = self.report("solve", "in.dxf", *flags, "--probe", "2.5,0", "-t", "1e-8")
        self.check(report, "flux density y", "at (2.5, 0)", 300 * MU * 10 / (math.tau * 2.5e-3))

    def test_the_table_has_only_digits_that_mean_something(self):
        done = self.run_with(0, "solve", "in.dxf", "-p", "current", *FILLED, "-c", "0", "-c", "core=1")
        [row] = [line.split() for line in done.stdout.splitlines() if re.match("current in +layer core", line)]
        self.assertLessEqual(abs(float(row[-3]) - COAX), 2 * float(row[-2]))
        self.assertEqual((row[-1], done.stderr), ("A/m", ""))

    def test_conductors_by_layer_or_by_piece(self):
        self.draw({}, lambda space: [space.add_circle((x, 0), 1, {"layer": "wires"}) for x in (-3, 3)])
        for flags in [], ["--pieces", "wires"], ["--conductor", "at:-2,0", "--conductor", "around:3,0"]:
            matrix = self.report("capacitance", "in.dxf", *flags)["matrix"]
            self.assertAlmostEqual(matrix[0][1] * math.acosh(3) / (math.pi * EPSILON), -1, 6)
        self.assertIn("needs two", self.run_with(2, "capacitance", "in.dxf", "--conductor", "wires").stderr)

    def test_a_replaced_condition_has_no_row(self):
        report = self.report("solve", "in.dxf", *FILLED, "-c", "5", "-c", "0", "-c", "core=1", "-c", "core=7")
        self.check(report, "charge", "layer core", 7 * EPSILON * COAX)
        self.check(report, "charge", "other curves", -7 * EPSILON * COAX)

    def test_a_body_with_no_condition_on_its_outline_is_in_open_space(self):
        self.draw({"sleeve": 5}, lambda space: [space.add_circle((x, 0), 1, {"layer": "wires"}) for x in (-3, 3)])
        matrix = self.report("capacitance", "in.dxf", "-m", "sleeve=1")["matrix"]
        self.assertAlmostEqual(matrix[0][0] * math.acosh(3) / (math.pi * EPSILON), 1, 6)

    def test_the_examples(self):
        bridge = self.report("solve", ROOT / "examples-cases/bridge.toml")
        self.assertAlmostEqual(bridge["results"][0]["value"], 9.5, delta=0.1)
        flags = ["-m", "BELT=5", "-m", "FILLER=1.5", "-m", "INSULATION=2.3"]
        matrix = self.report("capacitance", ROOT / "examples-cases/cable.dxf", *flags)["matrix"]
        self.assertEqual(len(matrix), 4)
        for row in matrix:
            self.assertAlmostEqual(sum(row) / max(row), 0, 6)


class Design(Command):
    def test_forces_and_peaks_are_in_si(self):
        self.draw({}, lambda space: [space.add_circle((x, 1), 1, {"layer": name}) for x, name in [(0, "a"), (3, "b")]])
        flags = ["-c", "a=0", "-c", "b=100", "--force", "a", "--peak", "number:0", "-t", "1e-9"]
        report = self.report("solve", "in.dxf", *flags)
        pull = 1e4 * EPSILON * math.pi / (4e-3 * math.acosh(1.5) ** 2 * math.sqrt(1.25))
        self.check(report, "force x", "layer a", pull)
        self.check(report, "torque", "layer a", -1e-3 * pull)
        self.check(report, "peak electric field", report["results"][-1]["where"], 1e5 * 5**0.5 / (2 * math.acosh(1.5)))
        flags = ["-p", "magnetostatic", "-m", "a=total_source:5", "-m", "b=total_source:-5", "--force", "b"]
        self.check(
            self.report("solve", "in.dxf", *flags, "-t", "1e-8"), "force x", "layer b", 25 * MU / (math.tau * 3e-3)
        )

    def test_a_singular_peak_has_its_exponent(self):
        self.draw({"shield": 5}, lambda space: space.add_line((0, 0), (2, 0), {"layer": "foil"}))
        table = self.run_with(0, "solve", "in.dxf", "-c", "0", "-c", "foil=1", "--peak", "shield").stdout
        self.assertRegex(table, r"peak electric field .*at \(2, 0\) +inf .*\nexponent of the singular corner .* 0.5 ")

    def test_the_gradient_has_a_row_for_each_control_point(self):
        self.run_with(0, "solve", "in.dxf", *FILLED, "-c", "0", "-c", "core=1", "--gradient", "out.csv")
        curve, _, x, y, by_x, by_y = np.loadtxt(self.folder / "out.csv", delimiter=",", skiprows=1).T
        self.assertAlmostEqual(np.sum((x * by_x + y * by_y)[curve == 0]) / (EPSILON * COAX**2 / (8 * math.tau)), 1, 6)

    def test_a_line_finds_its_ground(self):
        flags = [*FILLED, "-m", "middle=loss_tangent:0.01", "-f", "1e8", "--metal", "1e7", "-t", "1e-7"]
        for conductors in ["--conductor", "core", "--conductor", "shield"], ["-c", "core=1", "-c", "shield=0"]:
            report = self.report("line", "in.dxf", *flags, *conductors)
            self.assertEqual(report["reference"]["name"], "layer shield")
        vacuum = math.tau / math.log(5)
        self.check(report, "impedance", "layer core", math.sqrt(MU / EPSILON / COAX / vacuum))
        self.check(report, "effective permittivity", "layer core", COAX / vacuum)
        self.check(report, "resistance at 1e8 Hz", "layer core", math.sqrt(10 * math.pi * MU) * 1200 / math.tau)
        self.check(report, "conductance at 1e8 Hz", "layer core", 1e6 * EPSILON * COAX**2 * math.log(1.5) / 2.5)

    def test_a_line_on_a_board_is_in_open_space(self):
        def board(space):
            space.add_lwpolyline([(-2, 0), (2, 0), (2, -3), (-2, -3)], close=True, dxfattribs={"layer": "board"})
            space.add_circle((-2, 0), 1, {"layer": "a"})
            space.add_circle((2, 0), 1, {"layer": "b"})

        self.draw({}, board)
        report = self.report("line", "in.dxf", "-m", "board=1")
        self.check(report, "impedance", "layer b", math.sqrt(MU / EPSILON) * math.acosh(2) / math.pi)
        self.assertEqual(report["warnings"], [])
        [warning] = self.report("line", "in.dxf", "-m", "board=1", "-f", "50")["warnings"]
        self.assertIn("5.488e-3 ohm/m at 0 Hz", warning)

    def test_only_like_conductors_are_a_pair(self):
        for radius, is_pair in (1, True), (0.5, False):
            wires = [((-2, 0), 1), ((2, 0), radius)]
            self.draw({"shield": 5}, lambda space, wires=wires: [space.add_circle(*own) for own in wires])
            report = self.report("line", "in.dxf")
            self.assertEqual(any(row["where"] == "odd" for row in report["results"]), is_pair)
            self.assertIn("the reference is layer shield", report["warnings"][0])

    def test_scikit_rf_reads_the_telegraphers_solution(self):
        for size in 1, 2, 3:
            wires = [((k - 1.2, k / 2), 0.3, {"layer": "wires"}) for k in range(size)]
            self.draw({"shield": 5, "rod": 0.1}, lambda space, wires=wires: [space.add_circle(*own) for own in wires])
            name, flags = f"out.s{2 * size}p", ["-m", "rod=9", "-m", "rod=loss_tangent:0.1", "--ground", "shield"]
            sweep = ["--length", "0.7", "--sweep", "0,1e9,3", "--port-impedance", "75"]
            report = self.report("line", "in.dxf", *flags, "--touchstone", name, *sweep)
            network = skrf.Network(self.folder / name)
            r, h, g, c = (np.array(report[key]) for key in "RLGC")
            series, shunt, zero = r * (1 + 1j) + 2e9j * math.pi * h, g + 2e9j * math.pi * c, 0 * r
            [a, _], [c, d] = (
                np.hsplit(row, 2) for row in np.vsplit(expm(0.7 * np.block([[zero, series], [shunt, zero]])), 2)
            )
            far = np.linalg.inv(c)
            np.testing.assert_allclose(network.z[2], np.block([[a @ far, far.T], [far, far @ d]]), 1e-8)
            np.testing.assert_allclose(network.s[0], np.roll(np.eye(2 * size), size, 0), atol=1e-14)


class Mechanics(Command):
    def test_a_tube_has_lame_s_stresses(self):
        self.draw({"bore": 1, "wall": 2})
        flags = ["-p", "plane-stress", "-m", "wall=2e11,0.25", "-m", "bore=void", "-c", "bore=pressure:3e6"]
        files = ["--svg", "out.svg", "--vtk", "out.vtu"]
        report = self.report("solve", "in.dxf", *flags, *files, "--probe", "1,0", "--peak", "wall")
        self.check(report, "stress yy", "at (1, 0)", 5e6)
        self.check(report, "displacement x", "at (1, 0)", 1e-3 * 5.75e6 / 2e11)
        self.check(report, "strain energy", "everywhere", math.pi * 1e-6 * 3e6 * 5.75e6 / 2e11)
        self.check(report, "peak von Mises stress", report["results"][-1]["where"], 7e6)
        self.assertIn("von Mises", "".join(ElementTree.parse(self.folder / "out.svg").getroot().itertext()))
        mesh = meshio.read(self.folder / "out.vtu")
        at, data = mesh.points, mesh.point_data
        squares = np.sum(at**2, axis=1)[:, None]
        np.testing.assert_allclose(data["displacement"], at * (0.75e6 + 5e6 / squares) / 2e11, atol=1e-10)
        np.testing.assert_allclose(data["stress"][:, 1], -8e6 * at[:, 0] * at[:, 1] / squares[:, 0] ** 2, atol=10)
        np.testing.assert_allclose(data["pressure"], -1e6, 1e-5)

    def test_a_crack_has_its_factors_and_a_closed_one_a_warning(self):
        self.draw({}, lambda space: space.add_line((-2, 0), (2, 0), {"layer": "crack"}))
        flags = ["solve", "in.dxf", "-p", "plane-strain", "--outside", "7e10,0.3", "-c", "crack=pressure:0"]
        report = self.report(*flags, "--remote-stress", "0,5e6,1e6")
        self.check(report, "K I", "at (2, 0)", 5e6 * math.sqrt(2e-3 * math.pi))
        self.check(report, "K II", "at (-2, 0)", 1e6 * math.sqrt(2e-3 * math.pi))
        self.assertEqual(report["warnings"], [])
        self.assertIn("pass through", self.report(*flags, "--remote-stress", "0,-1,0")["warnings"][0])

    def test_a_key_of_another_physics_is_refused(self):
        for flags, cause in [
            (["-c", "traction:1,0"], "takes no displacement, traction"),
            (["-p", "stokes", "-m", "1", "-c", "flux:1"], "takes no condition but"),
            (["-p", "plane-stress", "-m", "1,0.6", "-c", "0,0"], "Poisson"),
            (["-p", "plane-stress", "-m", "1,0.3", "-c", "traction:1,0"], "balance"),
        ]:
            self.assertIn(cause, self.run_with(2, "solve", "in.dxf", *flags).stderr)


class StoredCases(Command):
    def solve(self, name, subcommand="solve"):
        return self.report(subcommand, ROOT / f"tests/cases/version_1/{name}.toml")

    def test_version_1(self):
        drops = 50 * (0.01 + 0.01 + 0.02 / 2) + (50 + 30) * 0.03 / 3 + (50 + 60) / 10
        self.check(self.solve("wall"), "temperature", "at (0, 50)", 20 + drops)
        capacitance = math.tau * EPSILON / (math.log(2) / 4 + math.log(2))
        self.check(self.solve("cable", "capacitance"), "capacitance", "around (0, 0)", capacitance)
        self.check(self.solve("magnet"), "flux density x", "at (0.3, 0.4)", (3 * 0.1 + 0.6) / 2.5)
        self.check(self.solve("electret"), "potential", "at (0.5, 0.5)", 1.5 - 0.005 * 1e-9 / (2 * EPSILON))
        torque = math.pi * 0.0254**2 * 2 / 2.5 * (0.6 * -0.2 - 1.2 * 0.1) / MU
        self.check(self.solve("magnet"), "torque", "number 1", torque)
        line = self.solve("wires", "line")
        self.check(
            line, "resistance at 1e6 Hz", "layer live", math.sqrt(math.pi * MU) * 1.5 / 1.25**0.5 / (1e-3 * math.pi)
        )
        self.check(line, "conductance at 1e6 Hz", "layer live", 2e4 * math.pi**2 * EPSILON / math.acosh(1.5))
        self.check(self.solve("rod"), "temperature", "at (0, 0)", 300 + 8e6 * 5e-4**2 / 8)
        self.check(self.solve("well"), "inflow", "layer well", -3e-4 * math.tau / math.log(1000))
        self.check(self.solve("column"), "force y", "layer foot", (2e4 * 3 + 5e5) * 0.5)
        self.check(self.solve("column"), "displacement y", "at (0.5, 3)", -(1e4 * 9 + 5e5 * 3) / 3e10 + 1e-3)
        self.check(self.solve("tunnel"), "stress yy", "at (2, 0)", 3 * -4e6 + 1e6 + 2e5)
        drag = 4 * math.pi * 0.5 * 0.01 / (math.log(2) - 3 / 5)
        self.check(self.solve("piston"), "force x", "layer rod", drag)


class Inspecting(Command):
    def test_it_lists_what_it_made_of_a_drawing(self):
        def more(space):
            space.add_line((5, 0), (3.01, 0))
            space.add_line((-5, 0), (-3.00001, 0))
            space.add_xline((0, 0), (1, 1))

        self.draw(RADII, more)
        found = self.report("inspect", "in.dxf")
        self.assertEqual(found["metres"], 1e-3)
        self.assertEqual(sorted(round(own["area"] / math.pi, 9) for own in found["regions"]), [1, 3, 5, 16])
        self.assertEqual([own["entity"] for own in found["notices"]], ["XLINE"])
        self.assertEqual([own["repair"] for own in found["repairs"]], ["joined"])
        self.assertEqual([(own["flaw"], own["at"]) for own in found["flaws"]], [("loose end", [3.01, 0])])
        self.assertIn("shield", "".join(ElementTree.parse(self.folder / "in.regions.svg").getroot().itertext()))
        self.assertEqual(len(self.report("inspect", "in.dxf", "--gap", "0.02")["regions"]), 5)
        self.assertRegex(self.run_with(0, "inspect", "in.dxf").stdout, r"unit: mm(.|\n)*loose end")
        warnings = self.report("solve", "in.dxf", "-c", "0", "-c", "core=1", "-t", "1e-3")["warnings"]
        self.assertRegex(warnings[-1], r"loose end at \(3.01, 0\)")


class Files(Command):
    def test_layer_names_stay_text(self):
        for name in '=1+2;"a",b', "</text><script>&", "-007", "Ölkanal 銅", "@SUM(A1)", "a\x1b[2Jb":
            with self.subTest(name):
                self.draw({name: 1, "shield": 2})
                flags = ["--csv", "out.csv", "--svg", "out.svg", "--vtk", "out.vtu", "-t", "1e-2"]
                arguments = ["solve", "in.dxf", "-c", "0", "-c", f"{name}=1"]
                self.assertIn(f"layer {name}", [row["where"] for row in self.report(*arguments, *flags)["results"]])
                with open(self.folder / "out.csv", encoding="utf-8-sig", newline="") as file:
                    self.assertIn(f"layer {name}", [row["where"] for row in csv.DictReader(file)])
                self.assertAlmostEqual(max(meshio.read(self.folder / "out.vtu").point_data["u"]), 1, 2)
                self.assertNotIn(
                    "\x1b", self.run_with(0, *arguments).stdout + self.run_with(0, "inspect", "in.dxf").stdout
                )
                for picture in "out.svg", "in.regions.svg":
                    self.assertNotIn(
                        "script", [own.tag.split("}")[1] for own in ElementTree.parse(self.folder / picture).iter()]
                    )

    def test_no_output_replaces_an_input(self):
        before = (self.folder / "in.dxf").read_bytes()
        self.assertIn("replace", self.run_with(2, "solve", "in.dxf", "-c", "0", "--csv", "./in.dxf").stderr)
        self.assertEqual((self.folder / "in.dxf").read_bytes(), before)


class Failing(Command):
    HEAD = 'version = 1\n[drawing]\nfile = "in.dxf"\n'

    def test_a_wrong_name_gets_its_line_and_the_nearest(self):
        for text, line, nearest in [
            ("[[material]]\npermitivity = 3", 5, "permittivity"),
            ('\n[[condition]]\npotential = 1\nwhere = "sheild"', 7, "shield"),
            ('layers = ["core",\n"midle"]', 5, "middle"),
            ("[[conditions]]", 4, "condition"),
        ]:
            self.assertRegex(self.refusal(self.HEAD + text), f'case.toml, line {line}: .*the nearest is "{nearest}"')
        self.assertRegex(self.refusal(self.HEAD, "-c", "cor=1"), '--condition cor=1: .*the nearest is "core"')

    def test_bad_input_is_named(self):
        for text, flags, cause in [
            (self.HEAD.replace("1", "2\nnovelty = 1"), [], "newer"),
            (self.HEAD.replace("version = 1", ""), [], "version = 1"),
            (self.HEAD.replace("in.dxf", "none.dxf"), [], "none.dxf"),
            (self.HEAD, [], "nothing drives"),
            (self.HEAD, ["-c", "0", "-m", "core=-1"], "positive"),
            (self.HEAD, ["-c", "convection:-15,8"], "must not be negative"),
            (self.HEAD, ["-c", "nan"], "finite"),
            (self.HEAD, ["-c", "0", "-m", "at:9,9=2"], "no closed region"),
            (self.HEAD, ["-c", "0", "-p", "heat"], "no region has a material"),
            ("version = 1\n[[shape]]\ncircle = [0, 0, 1]", ["-c", "0", "-m", "source:1"], "--unit"),
        ]:
            self.assertIn(cause, self.refusal(text, *flags))

    def test_a_missed_tolerance_still_gives_the_answer(self):
        report = self.report("solve", "in.dxf", *FILLED, "-c", "0", "-c", "at:1,0=1", "-t", "1e-15", code=3)
        self.assertEqual(report["status"], "missed")
        self.check(report, "charge", "at (1, 0)", EPSILON * COAX)

    def test_ctrl_c_gives_the_best_answer(self):
        def more(space):
            space.add_xline((0, 0), (1, 1))
            for k in range(60):
                space.add_circle((0, 0), 1.2 + k / 100)

        self.draw(RADII, more)
        flags = [*FILLED, "-c", "0", "-c", "core=1", "-t", "1e-11", "--json"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen([PROGRAM, "solve", "in.dxf", *flags], cwd=self.folder, **pipes) as process:
            # The warning comes when the work starts.
            self.assertIn("XLINE", process.stderr.readline())
            time.sleep(0.02)
            process.send_signal(signal.SIGINT)
            report = json.loads(process.stdout.read())
        self.assertEqual((process.returncode, report["status"]), (130, "interrupted"))
        self.assertAlmostEqual(report["results"][1]["value"] / (EPSILON * COAX), 1, 2)


unittest.main()
