"""Loading the library, and the checks that keep a wrong argument from reaching it."""

import ctypes
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

FILE = {"win32": "igabem.dll", "darwin": "libigabem.dylib"}.get(sys.platform, "libigabem.so")

# Calls into a CDLL release the interpreter's lock.
library = ctypes.CDLL(os.environ.get("IGABEM_LIBRARY") or str(Path(__file__).with_name(FILE)))


def declare(symbol: str, result: Any, /, **parameters: Any) -> Any:
    function = library[symbol]
    function.restype, function.argtypes = result, list(parameters.values())
    return function


class Text:
    """A string or a path, or None."""

    @staticmethod
    def from_param(text: str | os.PathLike[str] | None) -> bytes | None:
        encoded = None if text is None else os.fspath(text).encode()
        if encoded and b"\0" in encoded:
            raise ValueError("a name cannot hold a zero character")
        return encoded


class Array:
    """A contiguous array of one type, or None."""

    def __init__(self, item: Any) -> None:
        self.dtype = np.dtype(item)

    def from_param(self, array: Any) -> ctypes.c_void_p | None:
        if array is None:
            return None
        if not (isinstance(array, np.ndarray) and array.dtype == self.dtype and array.flags.forc):
            raise TypeError(f"expected a contiguous array of {self.dtype}")
        return ctypes.c_void_p(array.ctypes.data)


class Shared:
    """A handle that the call only reads: its object, a bare pointer, or None."""

    def __init__(self, kind: str) -> None:
        self.kind = kind.removeprefix("igabem_").capitalize()

    def from_param(self, handle: Any) -> Any:
        if handle is None or isinstance(handle, ctypes.c_void_p):
            return handle
        if not any(own.__name__.endswith(self.kind) for own in type(handle).__mro__):
            raise TypeError(f"expected a {self.kind}, not {type(handle).__name__}")
        return handle._pointer


class Exclusive(Shared):
    """A handle that the call changes or frees."""
