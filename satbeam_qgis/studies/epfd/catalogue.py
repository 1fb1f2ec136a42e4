"""Which element sets a study can trust, and for how long. Each function says what it finds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from ...errors import SatBeamError, listed
from ...geometry.types import Array
from ...reporting import Progress
from .elements import FAILURES, ElementSet, Propagator

STALE_DAYS = 14
_SURVEY = np.r_[0, np.geomspace(1e-5, 1, 48)]  # shares of the time from an epoch to the run's end
_SAME_PLACE_DEG = 1.0
_NO_NUMBER = (None, 0, 99999)  # planned satellites share these

# Takes a sentence, and the satellites that it is about.
Note = Callable[[str, Sequence[str]], None]


def one_set_each(sets: Sequence[ElementSet], start: datetime, note: Note) -> list[ElementSet]:
    """Of a satellite's several sets, the one with its epoch nearest the start."""
    groups: dict[object, list[ElementSet]] = {}
    for own in sets:
        key = (own.name or replace(own, place="")) if own.number in _NO_NUMBER else own.number
        groups.setdefault(key, []).append(own)
    repeated = [group for group in groups.values() if len(group) > 1]
    for group in repeated:
        _refuse_shared_number(group)
    note(
        "satellite[s] [has|have] several element sets. Each counts once, with the set whose "
        "epoch is nearest the start",
        [f"{group[0]} with {len(group):,} sets" for group in repeated],
    )
    # Of two sets with one epoch, the later in the file is the correction.
    return [min(group[::-1], key=lambda own: abs(own.epoch - start)) for group in groups.values()]


def _refuse_shared_number(group: list[ElementSet]) -> None:
    """If different satellites shared a number, all but one would be lost."""
    first_at: dict[datetime, ElementSet] = {}
    for own in group:
        first = first_at.setdefault(own.epoch, own)
        turns = [
            own.inclination_deg - first.inclination_deg,
            own.node_deg - first.node_deg,
            own.perigee_deg + own.anomaly_deg - first.perigee_deg - first.anomaly_deg,
        ]
        in_a_day_deg = 360 * abs(own.revs_per_day - first.revs_per_day)
        if max(*np.abs((np.add(turns, 180) % 360) - 180), in_a_day_deg) > _SAME_PLACE_DEG:
            raise SatBeamError(
                f"There are two different orbits for {own} at the same epoch, at {first.place} "
                f"and at {own.place}. Give each satellite a catalogue number of its own."
            )


def note_stale(sets: Sequence[ElementSet], start: datetime, end: datetime, note: Note) -> None:
    days = [max(end - own.epoch, own.epoch - start) / timedelta(days=1) for own in sets]
    stale = [index for index in np.argsort(days)[::-1] if days[index] > STALE_DAYS]
    note(
        f"satellite[s] [has|have] stale elements, with an epoch more than {STALE_DAYS} days from "
        "some part of the run. Such satellites count, but their positions may be wrong by many "
        "kilometres. Get elements for the time of the run, or change START",
        [f"{sets[index]} by {days[index]:,.1f} days" for index in stale],
    )


def lifetimes_s(
    sets: Sequence[ElementSet], start: datetime, last_s: float, note: Note, progress: Progress
) -> Array:
    """For each set, the times before and after its epoch at which SGP4 is first seen to fail.

    Long after a decay, SGP4 gives positions again, with no error and no meaning.
    """
    spans, failed = np.tile([-np.inf, np.inf], (len(sets), 1)), []
    for index, own in enumerate(sets):
        progress(index / len(sets))
        propagator, epoch_s = Propagator([own], start), (own.epoch - start).total_seconds()
        for side, end_s in enumerate([min(epoch_s, 0), max(epoch_s, last_s)]):
            if end_s == epoch_s:
                continue
            times_s = epoch_s + (end_s - epoch_s) * _SURVEY
            if side and epoch_s < 0:
                times_s = np.union1d(times_s, [0])
            errors, km = propagator.teme_km(times_s, [0])
            for at in np.flatnonzero(np.isnan(km[0, :, 0]))[:1]:
                spans[index, side] = times_s[at]
                why = FAILURES.get(errors[0, at], "it has no position")
                when = start + timedelta(seconds=times_s[at])
                failed.append(f"{own}: {why} by {when:%Y-%m-%d %H:%M}")
    if ((spans[:, 0] >= last_s) | (spans[:, 1] <= 0)).all():
        raise SatBeamError(
            f"SGP4 fails for every satellite before the run is reached: {listed(failed, 3)}. Get "
            "elements for the time of the run, or change START."
        )
    note("element set[s] [fails|fail] in SGP4. A satellite does not count once it fails", failed)
    return spans
