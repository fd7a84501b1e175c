"""Transmission lines."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import raw
from ._calls import Handle, Reals, call, number, reals
from ._sketch import Path


class Matrices(NamedTuple):
    R: Reals
    L: Reals
    G: Reals
    C: Reals


class Modes(NamedTuple):
    """The effective permittivity and a column of voltages for each, and the matrix of characteristic impedances."""

    permittivities: Reals
    voltages: Reals
    impedances: Reals


class Pair(NamedTuple):
    """Four impedances, and two effective permittivities."""

    odd: float
    even: float
    differential: float
    common: float
    odd_permittivity: float
    even_permittivity: float


class TransmissionLine(Handle):
    """Made by `Problem.line`. All is SI, for one metre. Its matrices have a row for each conductor but the first."""

    _free = raw.igabem_line_free

    @property
    def size(self) -> int:
        return int(number(raw.igabem_line_size, self))

    def _square(self) -> Reals:
        return np.zeros((self.size, self.size), order="F")

    def matrices(self, frequency: float) -> Matrices:
        own = Matrices(self._square(), self._square(), self._square(), self._square())
        call(raw.igabem_line_matrices, self, frequency, own.R.size, *own)
        return own

    def modes(self) -> Modes:
        own = Modes(np.zeros(self.size), self._square(), self._square())
        call(raw.igabem_line_modes, self, own.voltages.size, *own)
        return own

    def pair(self, first: int = 0, second: int = 1) -> Pair:
        """For two rows, with all other conductors earthed."""
        impedances, permittivities = np.zeros(4), np.zeros(2)
        call(raw.igabem_line_pair, self, first, second, impedances, permittivities)
        return Pair._make([*impedances.tolist(), *permittivities.tolist()])

    def write_touchstone(self, path: Path, length: float, frequencies: ArrayLike, impedance: float = 50) -> None:
        """The ports are the near ends and then the far ones. The name ends in .s2p for one row, and so on."""
        own = reals(frequencies)
        call(raw.igabem_line_write_touchstone, self, path, length, own.size, own, impedance)
