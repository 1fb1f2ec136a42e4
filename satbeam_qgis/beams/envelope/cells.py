"""What can give the worst errors somewhere in a small square of the view: its candidates.

They are pieces of the patch's edge, and summits inside the patch. They are found once for a large
cell, and narrowed down as it is split. Cells are probed at their corners and their centre.
"""

from dataclasses import dataclass, replace

import numpy as np

from ...geometry.cells import is_first
from ...geometry.types import Array
from .edges import Pieces, edge_pieces, on_the_edge
from .motion import COS, NO_ERROR
from .neighbours import Neighbours
from .search import Search, bounds, offer
from .summits import Starts, Summits

_PROBES = np.array([[0, 2, 0, 2, 1], [0, 0, 2, 2, 1]]) / 2
_CENTRE = 4
_SIDES = np.array([[1, 0, 2, 1], [0, 1, 1, 2]]) / 2
_RADIUS = 0.75  # of a cell's size: more than the way from its centre to a corner
_PIECE_STEPS = 4  # the longest piece
_MOST_PIECES = 100  # in the reach of the errors
_MOST_HALVINGS = 6
_SMALLEST_STEPS = 1 / 16  # so small a cell takes the edge of its centre, however steep the pattern
_ROUGH_SLACKS = 6  # where pieces gain and lose so unevenly, probes cannot vouch for a blend


@dataclass(frozen=True)
class Cells:
    """Squares of one size, with the (2, n) pitch and roll of their south-western corners."""

    search: Search
    corner_deg: Array
    size_deg: float

    def __getitem__(self, chosen: Array) -> "Cells":
        return replace(self, corner_deg=self.corner_deg[:, chosen])

    def __len__(self) -> int:
        return self.corner_deg.shape[1]

    def places(self, within: Array = _PROBES) -> Array:
        """A row for each probe, and a column for each cell."""
        view = self.corner_deg[:, None] + self.size_deg * within[..., None]
        return self.search.motion.places(*view.reshape(2, -1)).reshape(3, *view.shape[1:])


def first_candidates(cells: Cells, summits: Summits, step_deg: Array) -> tuple[Pieces, Starts]:
    """Those of each cell's centre. A cell gets none if they would not serve for all of it."""
    search, motion = cells.search, cells.search.motion
    probes, radius = cells.places(), _RADIUS * np.radians(cells.size_deg)
    places = probes[:, _CENTRE]
    home = motion.spots(places, NO_ERROR[:, None])
    reach_deg = motion.reach_deg(np.degrees(np.abs(home)))
    longest_deg = np.maximum(_PIECE_STEPS * step_deg, reach_deg / _MOST_PIECES)
    pieces = edge_pieces(motion, places, longest_deg)
    owner, samples = pieces.owner, search.sampled(places, pieces)
    top, bend = bounds(samples, pieces.bend)
    best, winners = _most(top, owner), np.empty((6, len(cells)))
    offer(winners, best - np.inf, owner, pieces.middle, samples[1])
    moved = search.scores(probes, winners[:, None])

    start, end = (motion.spots(places[:, owner], own) for own in (pieces.start, pieces.end))
    along = np.ptp(samples, axis=0) / np.maximum(np.abs(end - start), radius / 100)
    slope = np.maximum(_most(along, owner), np.abs(moved - moved[_CENTRE]).max(axis=0) / radius)
    neighbours = Neighbours(motion, places, probes[:, :_CENTRE], radius)
    negligible = search.slack(best) / (slope + 1e-100)
    serves = neighbours.stray <= negligible
    serves |= cells.size_deg <= _SMALLEST_STEPS * step_deg

    kept = serves[owner] & (top + bend >= (best - 2 * radius * slope)[owner])
    least = np.where(serves, moved.min(axis=0) - radius * slope, np.inf)
    farthest = _most(np.abs(start - home[owner]), owner)
    starts = summits.near(places, 1.05 * farthest + 2 * radius, least)
    return neighbours.with_alternatives(pieces[kept], negligible), starts


class Probed:
    """Cells whose `pieces` have been narrowed down to those that may be best somewhere in them."""

    def __init__(self, cells: Cells, pieces: Pieces, is_fine: Array) -> None:
        """In a cell that `is_fine`, no detail of the pattern can hide between the probes."""
        self._is_fine = is_fine
        self._cells, self._search, self._places = cells, cells.search, cells.places()
        self.pieces, self._samples = pieces, self._search.sampled(self._places, pieces)
        self._slack = self._search.slack(_most(self._samples.max(axis=0), pieces.owner)).min(axis=0)
        for _ in range(_MOST_HALVINGS):
            self._drop_hopeless()
            # To halve a piece helps only while its length is what leaves it in doubt.
            doubt = np.maximum(self._slack[self.pieces.owner] / 2, self._curve)
            if not (long := self._is_hopeful & (self.pieces.bend > doubt)).any():
                break
            self._halve(long)
        else:
            self._drop_hopeless()
        self._errors, self._best = _worst_at(self._search, self._places, self.pieces, self._samples)

    @property
    def corners(self) -> Array:
        """For each cell, a row of the worst errors at its four corners."""
        return self._errors[:, :_CENTRE].transpose(2, 1, 0).reshape(len(self._cells), -1)

    def can_blend(self) -> Array:
        """Whether errors between those of the corners are as good as a search, all over a cell."""
        search, pieces, owner = self._search, self.pieces, self.pieces.owner
        centre, every = slice(_CENTRE, None), np.arange(len(self._cells))
        smooth = self._blend_scores(every, _PROBES[:, centre], self._best[centre])
        places = self._places[:, _CENTRE]
        start, end = (search.motion.spots(places[:, owner], e) for e in (pieces.start, pieces.end))
        winner = search.motion.spots(places, self._errors[:, _CENTRE])[owner]
        apart = np.abs((start + end) / 2 - winner) - 2 * np.abs(end - start)
        is_rival = apart > np.radians(self._cells.size_deg)
        is_rough = (self._curve > _ROUGH_SLACKS * self._slack[owner]) & ~self._is_fine[owner]
        smooth[owner[self._is_hopeful & (is_rival | is_rough)]] = False
        if len(own := np.flatnonzero(smooth)):
            sides, pieces = self._cells[own].places(_SIDES), pieces[smooth[owner]]
            pieces = replace(pieces, owner=np.searchsorted(own, pieces.owner))
            _, best = _worst_at(search, sides, pieces, search.sampled(sides, pieces))
            smooth[own] = self._blend_scores(own, _SIDES, best)
        return smooth

    def narrowed(self, summits: Summits, starts: Starts) -> Starts:
        """The summits that some place in a cell may reach, and that may beat the edge there."""
        dip = np.maximum(np.ptp(self._best, axis=0), _most(self._curve, self.pieces.owner)) / 2
        least = self._best.min(axis=0) - dip + self._slack / 8
        starts = starts[summits.scores[starts.summit] > least[starts.owner]]
        errors, miss = summits.toward(self._places[:, _CENTRE], starts)
        # They are a better start, unless they have crossed to the other half of the day.
        errors = np.where(errors[COS] * starts.errors[COS] > 0, errors, starts.errors)
        return replace(starts, errors=errors)[miss <= np.radians(self._cells.size_deg)]

    def _drop_hopeless(self) -> None:
        owner = self.pieces.owner
        top, bend = bounds(self._samples, self.pieces.bend)
        best = _most(top, owner).take(owner, axis=1)
        # Second differences along the diagonals tell how far a piece may gain between the probes.
        behind = self._samples - best
        curve = np.abs(behind[:, :2] + behind[:, 3:1:-1] - 2 * behind[:, _CENTRE:]).max(axis=(0, 1))
        # A narrow ridge that one piece has met may pass between the probes of another.
        curve = np.where(self._is_fine[owner], curve, _most(curve, owner)[owner])
        hopeful = (top + bend - best).max(axis=0) + curve > self._slack[owner] / 2
        kept = hopeful.copy()
        for leaders in map(np.flatnonzero, top == best):
            kept[leaders[is_first(owner[leaders])]] = True
        # A piece that is on the ceiling all over a cell is the only one needed there.
        if len(flat := np.flatnonzero((self._samples >= self._search.ceiling).all(axis=(0, 1)))):
            hopeful[settled := np.isin(owner, owner[flat])] = False
            kept[settled] = False
            kept[flat[is_first(owner[flat])]] = True
        self.pieces = replace(self.pieces, bend=bend.max(axis=0))[kept]
        self._samples = self._samples.compress(kept, axis=2)
        self._curve, self._is_hopeful = curve[kept], hopeful[kept]

    def _halve(self, chosen: Array) -> None:
        long, order = self.pieces[chosen], np.repeat(np.arange(len(chosen)), 1 + chosen)
        halves, new = long.halved(long.middle), np.flatnonzero(chosen[order])
        self.pieces, samples = self.pieces[order], self._samples.take(order, axis=2)
        self.pieces.put(new, halves)
        samples[2][:, new[::2]] = samples[0][:, new[1::2]] = samples[1][:, new[::2]]
        places = self._places.take(halves.owner, axis=2)
        samples[1][:, new] = self._search.scores(places, halves.middle[:, None])
        self._samples = samples

    def _blend_scores(self, own: Array, within: Array, best: Array) -> Array:
        """Whether the blend of each chosen cell is nearly as good as the best, at some probes."""
        errors = blended(
            np.tile(self.corners[own], (len(best), 1)), within.repeat(len(own), axis=1)
        )
        scores = self._search.scores(
            self._cells[own].places(within), errors.reshape(6, *best.shape)
        )
        return (scores >= best - self._slack[own] / 2).all(axis=0)


def blended(corners: Array, within: Array) -> Array:
    """(6, n) errors between those at each cell's four corners, which are allowed if theirs are."""
    x, y = within
    weights = np.column_stack([(1 - x) * (1 - y), x * (1 - y), (1 - x) * y, x * y])
    return on_the_edge(np.ascontiguousarray((weights[:, None] @ corners.reshape(-1, 4, 6))[:, 0].T))


def _worst_at(search: Search, places: Array, pieces: Pieces, samples: Array) -> tuple[Array, Array]:
    """As `Search.worst`, for a row of places for each probe."""
    _, probes, cells = places.shape
    every = pieces[np.tile(np.arange(len(pieces.owner)), probes)]
    every.owner = (pieces.owner + cells * np.arange(probes)[:, None]).ravel()
    errors, best = search.worst(places.reshape(3, -1), every, samples.reshape(3, -1))
    return errors.reshape(6, probes, cells), best.reshape(probes, cells)


def _most(values: Array, owner: Array) -> Array:
    """For each owner, along the last axis."""
    return np.maximum.reduceat(values, np.flatnonzero(is_first(owner)), axis=-1)
