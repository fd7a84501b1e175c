"""The impedance of a track on a circuit board, in an earthed box. Lengths are in mm."""

import igabem

sketch = igabem.Sketch()
box = sketch.add_rectangle((-5, 0), (5, 5))
board = sketch.add_rectangle((-5, 0), (5, 1))
track = sketch.add_rectangle((-0.9, 1), (0.9, 1.035))
problem = igabem.Problem.diffusion(igabem.Geometry.arrange(sketch))
problem.set_material(box + track, 1)
problem.set_dirichlet(box, 0)
problem.set_dirichlet(track, 1)
in_air = problem.solve().energy()
problem.set_material(board, 4.3)
print(f"{376.730313 / (in_air * problem.solve().energy()) ** 0.5:.3f} ohm")
