"""The strongest of many beams in each direction, without asking those that cannot win."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ...beams.base import Beam, overrides
from ...geometry.cells import Cells, is_first
from ...geometry.types import Array
from .levels import level_db, offset_db

_WORTH_CULLING = 4  # beams with a ceiling
_MOST_CELLS = 1024  # in which every beam is tried; with many points, each has 16 small cells
_FEWEST_A_CELL = 16

Members = Array | slice


class Strongest:
    """The highest level offered so far at each point. Of equals, the beam listed first wins."""

    def __init__(self, size: int) -> None:
        self.level_db = np.full(size, -np.inf)
        self.beam = np.full(size, -1, np.int32)
        self.outside_data = np.zeros(size, bool)
        self._is_empty = True

    def offer(
        self, members: Members, beam: int | Array, level_db: Array, outside_data: Array
    ) -> None:
        """A slice stands for all the points. The arrays may be kept, and changed later."""
        if self._is_empty and isinstance(members, slice) and level_db.min(initial=0) > -np.inf:
            self.level_db, self.outside_data, self._is_empty = level_db, outside_data, False
            self.beam[:] = beam
            return
        self._is_empty = False
        best, leader = self.level_db[members], self.beam[members]
        wins = (level_db > best) | ((level_db == best) & (beam < leader))
        if not wins.all():
            level_db, beam = np.where(wins, level_db, best), np.where(wins, beam, leader)
            outside_data = np.where(wins, outside_data, self.outside_data[members])
        self.level_db[members], self.beam[members] = level_db, beam
        self.outside_data[members] = outside_data


def strongest(
    beams: Mapping[int, Beam],
    quantity: str,
    pitch_deg: Array,
    roll_deg: Array,
    weights: Array | None = None,
    rows: Array | None = None,
) -> Strongest:
    """Of one satellite's beams, by their indices. The quantity is not pfd.

    `weights` has a column of factors for each index, and `rows` says which of its rows each
    direction takes. A beam counts only where its factor is above 0.
    """
    best = Strongest(len(pitch_deg))
    with np.errstate(divide="ignore"):
        weights_db = None if weights is None else 10 * np.log10(weights, dtype=float)
    asked: Iterable[tuple[int, Members]] = ((index, slice(None)) for index in beams)
    if quantity != "crosspolar":
        offsets_db = {index: offset_db(beam, quantity) for index, beam in beams.items()}
        asked = _contenders(beams, offsets_db, pitch_deg, roll_deg, best, weights_db, rows)
    for index, own in asked:
        level, outside = level_db(beams[index], quantity, pitch_deg[own], roll_deg[own])
        if weights_db is not None and rows is not None:
            level = level + weights_db[:, index].take(rows[own])
        best.offer(own, index, level, outside)
    return best


def _contenders(
    beams: Mapping[int, Beam],
    offsets_db: Mapping[int, float],
    pitch_deg: Array,
    roll_deg: Array,
    so_far: Strongest,
    weights_db: Array | None,
    rows: Array | None,
) -> Iterator[tuple[int, Members]]:
    """Each beam's index, with the directions where its co-polar gain plus offset may be highest.

    The caller offers each to `so_far` before taking the next.
    """
    capped = np.array([i for i, b in beams.items() if overrides(b, "ceiling_db")])
    if len(capped) < _WORTH_CULLING or len(pitch_deg) < _WORTH_CULLING * _FEWEST_A_CELL:
        capped = capped[:0]
    for index in sorted(set(beams) - set(capped.tolist())):
        yield index, slice(None)
    if len(capped) == 0:
        return
    up = 2 if len(pitch_deg) > _MOST_CELLS * _FEWEST_A_CELL * 4 else 0
    fewest = len(pitch_deg) / _MOST_CELLS
    cells = Cells(pitch_deg, roll_deg, max(fewest / 16, _FEWEST_A_CELL) if up else fewest)
    *small, small_deg, _ = cells.level(cells.depth)
    up = min(up, cells.depth)
    large = is_first(cells.keys >> 2 * up).cumsum() - 1  # the large cell of each small one
    x, y, radius_deg, _ = cells.level(cells.depth - up)
    ceilings = np.array([beams[i].ceiling_db(x, y, radius_deg) + offsets_db[i] for i in capped])
    boosts_db = np.broadcast_to(0.0, ceilings.shape)
    if weights_db is not None and rows is not None:  # each cell takes the highest of its rows
        pairs = large.repeat(cells.counts) * len(weights_db) + rows.take(cells.order)
        cell, row = np.divmod(np.unique(pairs[is_first(pairs)]), len(weights_db))
        boosts_db = np.maximum.reduceat(weights_db[row][:, capped], is_first(cell).nonzero()[0]).T
        ceilings += boosts_db
    # A cell's favourite goes first. Then a rival must be able to beat its weakest point.
    favourite = ceilings.argmax(axis=0)
    for row in np.unique(favourite):
        yield int(capped[row]), cells.members(np.flatnonzero((favourite == row).take(large)))
    weakest = np.minimum.reduceat(so_far.level_db.take(cells.order), cells.starts)
    latest = np.maximum.reduceat(so_far.beam.take(cells.order), cells.starts)
    firsts = np.flatnonzero(is_first(large))
    bar_db, bar_beam = np.minimum.reduceat(weakest, firsts), np.maximum.reduceat(latest, firsts)
    rivals = (ceilings > bar_db) | ((ceilings == bar_db) & (capped[:, None] < bar_beam))
    rivals &= ceilings > -np.inf
    rivals[favourite, np.arange(len(favourite))] = False
    # The likeliest go first, since each one that wins leaves the rest fewer points to try.
    lead_db = np.where(rivals, ceilings - ceilings.max(axis=0, initial=-1e9), -np.inf).max(axis=1)
    for row in np.argsort(-lead_db, kind="stable")[: rivals.any(axis=1).sum()]:
        index, hope_db = int(capped[row]), np.where(rivals[row], ceilings[row], np.nan)
        own = np.flatnonzero(hope_db.take(large) >= weakest)
        if len(own) == 0:
            continue
        if up:
            hope_db = beams[index].ceiling_db(small[0][own], small[1][own], small_deg)
            hope_db = hope_db + offsets_db[index] + boosts_db[row].take(large[own])
        else:
            hope_db = hope_db[own]
        own, hope_db = own[hope_db >= weakest[own]], hope_db[hope_db >= weakest[own]]
        if len(own) == 0:
            continue
        members, counts = cells.members(own), cells.counts[own]
        if len(hopeful := members[so_far.level_db.take(members) <= hope_db.repeat(counts)]):
            yield index, hopeful
        weakest[own] = np.minimum.reduceat(so_far.level_db.take(members), counts.cumsum() - counts)
