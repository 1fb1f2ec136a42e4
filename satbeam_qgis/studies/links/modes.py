"""Modulation and coding: what each mode needs, and the best that a C/N allows."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...errors import SatBeamError, listed
from ...geometry.types import Array
from . import dvb


class Mode(NamedTuple):
    name: str
    esn0_db: float
    bits_per_symbol: float


@dataclass(frozen=True)
class Modes:
    title: str
    rows: tuple[Mode, ...]

    @cached_property
    def ladder(self) -> list[Mode]:
        """From the most robust up, without any that needs more than a faster one does."""
        steps: list[Mode] = []
        for mode in sorted(self.rows, key=lambda mode: (mode.esn0_db, -mode.bits_per_symbol)):
            if not steps or mode.bits_per_symbol > steps[-1].bits_per_symbol:
                steps.append(mode)
        return steps

    def best(self, esn0_db: Array) -> tuple[Array, Array]:
        """The name and the bits for each symbol: None and 0 where no mode closes."""
        names, needs_db, bits = zip(*self.ladder, strict=True)
        rung = np.searchsorted(needs_db, esn0_db, "right")
        return np.array([None, *names], object)[rung], np.array([0, *bits])[rung]

    def named(self, name: str) -> Mode:
        """Case, spaces and the standard's name do not matter: `DVB-S2 8psk-3/4` is `8PSK 3/4`."""
        for mode in sorted(self.rows, key=lambda mode: mode.name != name):
            if _key(mode.name) == _key(name):
                return mode
        alike = [m.name for m in self.rows if _key(m.name)[:3] == _key(name)[:3]]
        raise SatBeamError(
            f"MODCOD is '{name}', which is not a mode of {self.title}. Choose one such as "
            f"{listed(alike or [mode.name for mode in self.rows], 16)}."
        )


def dvb_modes(standard: str) -> Modes:
    if standard == "dvb-s2":
        return Modes("DVB-S2", _rows([dvb.S2]))
    return Modes("DVB-S2 and S2X", _rows([dvb.S2, dvb.S2X]))


def _rows(tables: Iterable[dict[str, dict[str, tuple[float, float]]]]) -> tuple[Mode, ...]:
    return tuple(
        Mode(f"{modulation} {rate}", *figures)
        for table in tables
        for modulation, rates in table.items()
        for rate, figures in rates.items()
    )


def _key(name: str) -> str:
    return re.sub(r"^(dvb)?s2x?", "", re.sub(r"[\s_,:-]", "", name.lower()))
