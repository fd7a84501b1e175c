"""The keyword arguments of calls that solve."""

from __future__ import annotations

import ctypes
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypedDict, TypeVar

from numpy.typing import ArrayLike

from . import raw
from ._calls import CancelledError, Handle, ToleranceError, call, choice, guarded, interruptible, points

if TYPE_CHECKING:
    from ._geometry import CurveChoice, Geometry

T = TypeVar("T")
MONITOR = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.POINTER(raw.igabem_progress))


class Progress(NamedTuple):
    """What a monitor is told. Within long work the step is -1, and only `stage` and `fraction` are set."""

    step: int
    stage: str
    fraction: float
    unknowns: int
    elements: int
    iterations: int
    estimate: float
    size: float
    energy: float
    extrapolated_energy: float


class Settings(TypedDict, total=False):
    tolerance: float
    max_unknowns: int
    accuracy: float
    theta: float
    method: Literal["galerkin", "collocation"]
    estimator: Literal["residual", "faermann"]
    solver: Literal["auto", "dense", "fast"]
    # False cancels the call. None, as from `print`, lets it go on.
    monitor: Callable[[Progress], object]
    want_energy: bool
    want_fluxes: Sequence[CurveChoice]
    want_potentials: ArrayLike


NUMBERS = {
    "tolerance": raw.igabem_options_set_tolerance,
    "max_unknowns": raw.igabem_options_set_max_unknowns,
    "accuracy": raw.igabem_options_set_accuracy,
    "theta": raw.igabem_options_set_theta,
}
CHOICES = {
    "method": raw.igabem_options_set_method,
    "estimator": raw.igabem_options_set_estimator,
    "solver": raw.igabem_options_set_solver,
}


class Options(Handle):
    _free = raw.igabem_options_free

    def __init__(self, geometry: Geometry, settings: Settings) -> None:
        self._make(raw.igabem_options_new)
        given: dict[str, Any] = dict(settings)
        for key, value in given.items():
            if key in NUMBERS:
                call(NUMBERS[key], self, value)
            elif key in CHOICES:
                call(CHOICES[key], self, choice(f"IGABEM_{key.upper()}_", value))
            elif key not in Settings.__annotations__:
                raise TypeError(f"there is no setting {key!r}; there are {', '.join(Settings.__annotations__)}")
        call(raw.igabem_options_want_energy if given.get("want_energy") else raw.igabem_options_clear_wanted, self)
        for curves in given.get("want_fluxes", ()):
            call(raw.igabem_options_want_flux, self, *geometry._curves(curves))
        if "want_potentials" in given:
            xy = points(given["want_potentials"])
            call(raw.igabem_options_want_potential, self, xy.size // 2, xy)

        def tell(own: raw.igabem_progress) -> bool:
            told = Progress(*(getattr(own, name) for name in Progress._fields))
            goes_on = given["monitor"](told._replace(stage=(own.stage or b"").decode()))
            return goes_on is not None and not goes_on

        # There always is one, since it is how Ctrl-C ends a call.
        self._kept = (MONITOR(lambda _, own: guarded(lambda: "monitor" in given and tell(own.contents))),)
        call(raw.igabem_options_set_monitor, self, self._kept[0], None)


def with_best(work: Callable[[], object], answer: Callable[[], T]) -> T:
    """Does long work. If that stops short, its exception has the answer so far as `best`."""
    try:
        with interruptible():
            work()
    except (ToleranceError, CancelledError, KeyboardInterrupt) as error:
        vars(error)["best"] = answer()
        raise
    return answer()
