"""2D field problems directly on the NURBS curves of a CAD drawing, to a tolerance and with no meshing.

Add curves to a `Sketch`, make a `Geometry` of it, pose a `Problem`, and solve that. `igabem.raw` is the C interface.
"""

from . import raw
from ._calls import (
    ArgumentError,
    CallbackError,
    CancelledError,
    Error,
    FileError,
    GeometryError,
    LimitError,
    ProblemError,
    ToleranceError,
)
from ._geometry import Context, Geometry
from ._line import TransmissionLine
from ._options import Progress, Settings
from ._problem import Problem, System
from ._sketch import Curves, Sketch
from ._solution import Solution
from ._space import Indicators, Space

__version__: str = raw.igabem_version().decode()
__all__ = [
    "ArgumentError",
    "CallbackError",
    "CancelledError",
    "Context",
    "Curves",
    "Error",
    "FileError",
    "Geometry",
    "GeometryError",
    "Indicators",
    "LimitError",
    "Problem",
    "ProblemError",
    "Progress",
    "Settings",
    "Sketch",
    "Solution",
    "Space",
    "System",
    "ToleranceError",
    "TransmissionLine",
    "raw",
]
