"""Prints the capacitance of the drawing that the argument names."""

import sys

import igabem

sketch = igabem.Sketch()
sketch.read_dxf(sys.argv[1])
problem = igabem.Problem.diffusion(igabem.Geometry.arrange(sketch))
for layer, permittivity in ("shield", 1.5), ("middle", 2.5), ("inner", 4):
    problem.set_material(layer, permittivity)
print(problem.capacitance_matrix(["core", "shield"], tolerance=1e-9)[0, 0])
