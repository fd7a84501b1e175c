"""Calling the library: handles, arrays, errors, callbacks and Ctrl-C."""

from __future__ import annotations

import ctypes
import inspect
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import raw
from ._library import Exclusive

Reals = NDArray[np.float64]
Indices = NDArray[np.int64]
Datum = float | Callable[..., ArrayLike]
H = TypeVar("H", bound="Handle")


class Error(Exception):
    """A call failed, with the library's message. `best` is the best answer so far, if there is one."""

    best: Any = None


class ArgumentError(Error, ValueError):
    """An argument is out of range, or does not belong with the others."""


class GeometryError(Error):
    """The curves do not form a boundary."""


class ProblemError(Error):
    """The problem is ill-posed."""


class CallbackError(Error):
    """A data function gave a value that is not finite."""


class LimitError(Error):
    """The work would pass a limit on size, depth or memory."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class CancelledError(Error):
    """The monitor asked to stop."""


class ToleranceError(Error):
    """The call stopped short of the tolerance."""


ERRORS: dict[int, type[Error]] = {
    raw.IGABEM_ERROR_ARGUMENT: ArgumentError,
    raw.IGABEM_ERROR_GEOMETRY: GeometryError,
    raw.IGABEM_ERROR_PROBLEM: ProblemError,
    raw.IGABEM_ERROR_CALLBACK: CallbackError,
    raw.IGABEM_ERROR_LIMIT: LimitError,
    raw.IGABEM_ERROR_FILE: FileError,
    raw.IGABEM_ERROR_CANCELLED: CancelledError,
    raw.IGABEM_ERROR_TOLERANCE: ToleranceError,
}


class Pending(threading.local):
    """An exception that cannot pass through the library. It is raised once the call has returned."""

    error: BaseException | None = None


pending = Pending()
_users_lock = threading.Lock()


class Handle:
    """Owns one of the library's objects."""

    _free: Any
    _pointer = ctypes.c_void_p()
    # The calls that read it, or -1 for one that changes it.
    _users = 0
    # The data functions that it may still call.
    _kept: tuple[object, ...] = ()

    def _make(self: H, function: Any, *arguments: Any) -> H:
        self._pointer = ctypes.c_void_p()
        self._kept += tuple(kept for own in arguments if isinstance(own, Handle) for kept in own._kept)
        call(function, *arguments, ctypes.byref(self._pointer))
        return self

    @classmethod
    def _made(cls: type[H], function: Any, *arguments: Any) -> H:
        return cls.__new__(cls)._make(function, *arguments)

    def __del__(self) -> None:
        self._free(self._pointer)

    def __reduce__(self) -> NoReturn:
        raise TypeError(f"a {type(self).__name__} cannot be copied or pickled")


def call(function: Any, *arguments: Any) -> None:
    """Raises on failure. Other threads run meanwhile, so a handle that one call changes must be that call's alone."""
    pairs = zip(arguments, function.argtypes, strict=True)
    uses = [(own, -1 if isinstance(kind, Exclusive) else 1) for own, kind in pairs if isinstance(own, Handle)]
    with _users_lock:
        for own, step in uses:
            if own._users < 0 or own._users > 0 > step:
                raise RuntimeError(f"the {type(own).__name__} cannot be changed while another call uses it")
        for own, step in uses:
            own._users += step
    try:
        status = function(*arguments)
    except ctypes.ArgumentError as error:
        raise TypeError(f"{function.__name__}: {error}") from None
    finally:
        with _users_lock:
            for own, step in uses:
                own._users -= step
    if pending.error is not None:
        raised, pending.error = pending.error, None
        raise raised
    if status:
        raise ERRORS.get(status, Error)(raw.igabem_last_error().decode())


def outputs(function: Any, *arguments: Any) -> list[Any]:
    """Calls a function whose remaining parameters each receive one number."""
    cells = [np.zeros(1, kind.dtype) for kind in function.argtypes[len(arguments) :]]
    call(function, *arguments, *cells)
    return [cell.item() for cell in cells]


def number(function: Any, *arguments: Any) -> Any:
    return outputs(function, *arguments)[0]


def listed(function: Any, *arguments: Any) -> list[Any]:
    """Calls a function that ends in a capacity, a list and its length."""
    items = np.zeros(number(function, *arguments, 0, None), function.argtypes[-2].dtype)
    call(function, *arguments, len(items), items, None)
    return list(items.tolist())


def text(function: Any, *arguments: Any) -> str:
    buffer = ctypes.create_string_buffer(number(function, *arguments, 0, None) + 1)
    call(function, *arguments, len(buffer), buffer, None)
    return buffer.value.decode()


def names(given: str | Sequence[str]) -> tuple[int, Any]:
    encoded = [name.encode() for name in ([given] if isinstance(given, str) else given)]
    return len(encoded), (ctypes.c_char_p * len(encoded))(*encoded)


def reals(values: ArrayLike, count: int | None = None) -> Reals:
    array = np.array(values, np.float64, order="C")
    if count is not None and array.shape != (count,):
        raise ValueError(f"expected {count} numbers, not an array of shape {array.shape}")
    return array


def points(values: ArrayLike, width: int = 2) -> Reals:
    array = reals(values)
    if array.shape[-1:] != (width,):
        raise ValueError(f"the last axis of points must have length {width}, and their shape is {array.shape}")
    return array


def indices(values: ArrayLike) -> Indices:
    array = np.ravel(values)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"curves, regions and nodes have whole numbers, and these are of type {array.dtype}")
    return array.astype(np.int64)


def choice(prefix: str, name: str) -> int:
    """The constant of a name, such as "dense" among the IGABEM_SOLVER_ ones."""
    known = constants(prefix)
    if name not in known:
        raise ValueError(f"{name!r} is not one of {', '.join(known)}")
    return known[name]


def constants(prefix: str) -> dict[str, int]:
    return {key.removeprefix(prefix).lower(): own for key, own in vars(raw).items() if key.startswith(prefix)}


def name_of(prefix: str, constant: int) -> str:
    return next((name for name, own in constants(prefix).items() if own == constant), str(constant))


def picture(write: Callable[[Path], None]) -> str:
    with tempfile.TemporaryDirectory() as folder:
        write(Path(folder, "picture.svg"))
        return Path(folder, "picture.svg").read_text(encoding="utf-8")


def guarded(work: Callable[[], object]) -> int:
    """Runs a callback's work, unless the call is to end. That is what it returns."""
    try:
        return int(pending.error is not None or bool(work()))
    except BaseException as error:
        pending.error = error
        return 1


@contextmanager
def interruptible() -> Iterator[None]:
    """Holds Ctrl-C back until the call has returned. Raised on the way into a callback, it would be lost."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    signal.signal(signal.SIGINT, lambda *signalled: guarded(lambda: handler(*signalled)))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if pending.error is not None:
            raised, pending.error = pending.error, None
            raise raised


# What a data function may ask for after x and y: a field of igabem_points, and its column.
EXTRAS: dict[str, tuple[str, int | None]] = {
    "nx": ("normal", 0),
    "ny": ("normal", 1),
    "curve": ("curve", None),
    "parameter": ("parameter", None),
    "anchor": ("anchor", None),
    "offset": ("offset", None),
}
FUNCTION = ctypes.CFUNCTYPE(
    ctypes.c_int32, ctypes.c_void_p, ctypes.POINTER(raw.igabem_points), ctypes.POINTER(ctypes.c_double)
)


def callback(function: Callable[..., Any], is_vector: bool = False) -> Any:
    """A data function as the library calls it. That of a vector gives its x and its y."""
    try:
        wanted = [name for name in list(inspect.signature(function).parameters)[2:] if name in EXTRAS]
    except ValueError:
        wanted = []

    def evaluate(at: raw.igabem_points, values: Any) -> None:
        def field(name: str, column: int | None) -> Any:
            shape = (at.count,) if name in ("curve", "parameter") else (at.count, 2)
            whole = np.ctypeslib.as_array(getattr(at, name), shape)
            return (whole if column is None else whole[:, column]).copy()

        result = function(field("xy", 0), field("xy", 1), **{name: field(*EXTRAS[name]) for name in wanted})
        if is_vector and (np.isscalar(result) or len(result) != 2):
            raise ValueError("the function of a vector must return a pair: its x and its y")
        out = np.ctypeslib.as_array(values, (at.count, 1 + is_vector))
        for column, own in zip(out.T, result if is_vector else [result], strict=True):
            np.copyto(column, own)

    return FUNCTION(lambda _, at, values: guarded(lambda: evaluate(at.contents, values)))
