"""Python's natural layer, against closed forms."""

import contextlib
import gc
import io
import math
import pickle
import re
import runpy
import signal
import tempfile
import threading
import unittest
from pathlib import Path
from unittest import mock
from xml.etree import ElementTree

import igabem
import numpy as np
import shapely
from numpy.testing import assert_allclose

ROOT = Path(__file__).resolve().parents[2]


def disc():
    sketch = igabem.Sketch()
    sketch.add_circle((0, 0), 1)
    return igabem.Geometry(sketch)


def held(datum):
    problem = igabem.Problem.laplace(disc())
    problem.set_dirichlet(None, datum)
    return problem


def printed(work):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        work()
    return output.getvalue()


class Answers(unittest.TestCase):
    def test_arrays_keep_their_shape(self):
        solution = held(lambda x, y: x * y).solve(tolerance=1e-10)
        gc.collect()
        grid = np.stack(np.meshgrid(np.linspace(-0.6, 0.6, 4), np.linspace(-0.5, 0.5, 3)), axis=-1)
        assert_allclose(solution.potential(grid), grid.prod(axis=-1), atol=1e-10)
        assert_allclose(solution.gradient(grid[::2]), grid[::2, :, ::-1], atol=1e-9)
        self.assertTrue(math.isnan(solution.potential((2, 0))))
        self.assertAlmostEqual(solution.energy(), math.pi / 2, 9)

    def test_a_datum_gets_what_it_names(self):
        problem = igabem.Problem.laplace(disc())
        problem.set_robin(0, 2, lambda x, y, ny: ny + 2 * y)
        self.assertAlmostEqual(problem.solve(want_potentials=[(0.1, 0.3)]).potential((0.1, 0.3)), 0.3, 6)

    def test_shapely_polygons_are_regions(self):
        sketch = igabem.Sketch()
        frame = sketch.add_shape(shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2))
        sketch.add_shape(shapely.MultiPolygon([shapely.box(3, 0, 5, 3)]), layer="wing")
        geometry = igabem.Geometry.arrange(sketch)
        problem = igabem.Problem.diffusion(geometry)
        problem.set_material(frame, [[2, 0.5], [0.5, 1]])
        problem.set_material("wing", [[2, 0.5], [0.5, 1]])
        problem.set_dirichlet(None, lambda x, y: x + y)
        solution = problem.solve()
        assert_allclose([solution.energy(frame), solution.energy("wing")], [4 * 8, 4 * 6], 1e-6)
        assert_allclose(solution.energy([frame, "wing"]), 4 * 14, 1e-6)
        with self.assertRaisesRegex(ValueError, "pair"):
            solution.energy_derivative(lambda x, y: x)
        with self.assertRaisesRegex(TypeError, "Point has no curves"):
            sketch.add_shape(shapely.Point(0, 0))

    def test_matrices_and_flaws(self):
        sketch = igabem.Sketch()
        core, shield = sketch.add_circle((0, 0), 1), sketch.add_circle((0, 0), math.e)
        assert_allclose(igabem.Geometry(sketch).capacitance_matrix([core, shield])[0], [math.tau, -math.tau], 1e-6)
        self.assertAlmostEqual(igabem.Geometry(sketch).logarithmic_capacity(), math.e, 6)
        sketch.add_line((1, 0), (2.7, 0))
        [flaw] = igabem.Geometry.arrange(sketch).flaws
        self.assertEqual(flaw[:3], ("loose_end", 2, (2.7, 0)))

    def test_design_answers_on_a_cable(self):
        sketch = igabem.Sketch()
        shield, core = sketch.add_circle((0, 0), math.e), sketch.add_circle((0, 0), 1)
        problem = igabem.Problem.diffusion(igabem.Geometry(sketch))
        problem.set_material(shield + core, 4)
        problem.set_loss_tangent(None, 0.5)
        problem.set_dirichlet(shield, 0)
        problem.set_dirichlet(core, 1)
        solution = problem.solve(tolerance=1e-9)
        own, rule = problem.geometry.control_points(1), solution.boundary_rule(core)
        self.assertEqual((own.degree, own.knots.size), (2, 12))
        growths = [
            np.sum(own.xy * solution.energy_gradient()[9:]),
            solution.energy_derivative(lambda x, y, curve: (x * curve, y * curve)),
            rule.weight @ rule.flux,
        ]
        assert_allclose(growths, 4 * math.tau, 1e-8)
        assert_allclose([*solution.force(core).force, solution.peak_field().field], [0, 0, 1], atol=1e-8)
        line = problem.line([shield, core], 1e-3, tolerance=1e-9)
        assert_allclose(line.matrices(1 / math.tau).G, line.matrices(0).C / 2, 1e-8)
        assert_allclose(line.modes().permittivities, [4])

    def test_the_optimiser_finds_the_circle(self):
        with tempfile.TemporaryDirectory() as folder, mock.patch("sys.argv", ["", f"{folder}/core.svg"]):
            text = printed(lambda: runpy.run_path(ROOT / "examples-python/core.py"))
        found, exact, distance = map(float, re.findall(r"\d+\.\d+(?:e-\d+)?", text))
        self.assertAlmostEqual(exact, math.tau / math.log(math.sqrt(math.pi) / 0.6), 8)
        self.assertLess(max(abs(found / exact - 1), distance), 1e-6)

    def test_the_steps_converge(self):
        problem = held(lambda x, y: np.exp(x) * np.cos(y))
        space, totals = igabem.Space(problem.geometry), []
        for _ in range(8):
            indicators = problem.assemble(space).solve().indicators()
            totals.append(indicators.total)
            space = space.refine(indicators.mark())
        self.assertLess(totals[-1], totals[0] / 30)

    def test_a_notebook_gets_pictures(self):
        solution = held(lambda x, y: x).solve(tolerance=1e-3)
        for own in solution, solution.geometry:
            self.assertTrue(ElementTree.fromstring(own._repr_svg_()).tag.endswith("svg"))

    def test_the_manual_and_the_example(self):
        [page, *_] = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
        self.assertIn("7.2469187", printed(lambda: exec(page, {})))
        self.assertRegex(printed(lambda: runpy.run_path(ROOT / "examples-python/microstrip.py")), r"^50\.2")


class Stopping(unittest.TestCase):
    def test_an_error_has_the_library_s_message(self):
        with self.assertRaisesRegex(igabem.ArgumentError, "radius"):
            igabem.Sketch().add_circle((0, 0), -1)
        with self.assertRaisesRegex(OSError, "none.dxf"):
            igabem.Sketch().read_dxf("none.dxf")
        with self.assertRaisesRegex(igabem.ProblemError, "condition"):
            igabem.Problem.laplace(disc()).solve()
        with self.assertRaisesRegex(TypeError, "no setting 'tol'"):
            held(0).solve(tol=1)
        with self.assertRaisesRegex(TypeError, "pickled"):
            pickle.dumps(disc())

    def test_a_datum_s_exception_comes_out_of_the_call(self):
        with self.assertRaises(ZeroDivisionError):
            held(lambda x, y: 1 / 0).solve()

    def test_ctrl_c_leaves_the_best_answer(self):
        def press(progress):
            if progress.step == 3:
                signal.raise_signal(signal.SIGINT)

        problem = held(lambda x, y: x)
        with self.assertRaises(KeyboardInterrupt) as caught:
            problem.solve(igabem.Space(problem.geometry, 0), monitor=press)
        self.assertAlmostEqual(caught.exception.best.energy(), math.pi, delta=0.3)
        self.assertIs(signal.getsignal(signal.SIGINT), signal.default_int_handler)

    def test_a_monitor_cancels_with_false(self):
        self.assertAlmostEqual(held(1).solve(monitor=lambda _: True).potential((0, 0)), 1, 9)
        with self.assertRaises(igabem.CancelledError):
            held(1).solve(monitor=lambda _: False)

    def test_other_threads_run_but_cannot_change_what_is_in_use(self):
        problem, refusals = held(1), []

        def meddle():
            try:
                problem.set_dirichlet(None, 2)
            except RuntimeError as error:
                refusals.append(error)

        def monitor(_):
            thread = threading.Thread(target=meddle)
            thread.start()
            thread.join()

        self.assertAlmostEqual(problem.solve(monitor=monitor).potential((0, 0)), 1, 9)
        self.assertTrue(refusals)
        # With this flag, ctypes would hold the interpreter's lock through a call.
        self.assertFalse(igabem.raw.igabem_adapt._flags_ & 4)


class Mechanics(unittest.TestCase):
    def test_a_crack_has_its_factors_and_its_opening(self):
        sketch = igabem.Sketch()
        sketch.add_line((-1, 0), (1, 0))
        problem = igabem.Problem.elasticity(igabem.Geometry(sketch), "strain")
        problem.set_elastic(0, 1, 0)
        problem.set_remote_stress((0, 0, 2))
        problem.set_pressure(0, lambda x, y: -1)
        solution = problem.solve(tolerance=1e-9)
        assert_allclose(solution.intensity(solution.tips[1]), np.sqrt(np.pi) * np.array([-1, 2]))
        self.assertAlmostEqual(solution.face_displacement(0, "left", [0.5])[0][0, 1], -2)
        self.assertAlmostEqual(solution.overlap().depth, 4)
        self.assertEqual(solution.peak_stress(0).stress, math.inf)
        self.assertAlmostEqual(solution.peak_stress(0).exponent, 0.5)

    def test_a_sheared_fluid_has_its_stress(self):
        sketch = igabem.Sketch()
        sketch.add_polyline([(0, 0), (2, 0), (2, 1), (0, 1)], closed=True)
        problem = igabem.Problem.stokes(igabem.Geometry(sketch))
        problem.set_viscosity(None, 3)
        problem.set_body_force(None, (0, 0))
        problem.set_sliding(0)
        problem.set_displacement(None, lambda x, y: (y, 0))
        problem.set_traction(2, (3, -5))
        solution = problem.solve(tolerance=1e-9)
        assert_allclose(solution.displacement([[(1, 0.5)]]), [[(0.5, 0)]], atol=1e-9)
        assert_allclose(solution.stress((1, 0.5)), (-5, -5, 3))
        self.assertAlmostEqual(solution.pressure((1, 0.5)), 5)
        self.assertAlmostEqual(solution.reaction(0).moment, 10)
        self.assertIsNone(solution.overlap())


unittest.main()
