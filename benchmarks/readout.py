"""The panel's readout: the strongest of 200 beams at one place after another."""

from collections.abc import Callable
from functools import partial

import numpy as np

from satbeam_qgis.beams.base import Beam
from satbeam_qgis.studies.gain.readout import Reading, Readout

from .measures import Contest, Row, Scale, agree
from .shaped import SATELLITE
from .spots import shaped_spots, spot_beams

_PLACES = 100


def _all_figures(reading: Reading | None) -> float:
    """Works out all that the panel shows, and returns the gain."""
    if reading is None:
        return np.nan
    _ = reading.off_axis_deg, reading.elevation_and_azimuth_deg
    return reading.levels_db[reading.beam.unit]


def _pointer(make: Callable[[int], tuple[Beam, ...]], share: float) -> Contest:
    beams, random = make(200), np.random.default_rng(1)
    readout, count = Readout(beams, "absolute"), max(round(_PLACES * share), 2)
    # Three places in ten lie outside the lattice of spots.
    places = np.column_stack(SATELLITE.to_earth(*random.uniform(-6, 6, (2, count)))).tolist()

    def every_beam() -> list[float]:
        views = (SATELLITE.to_view([lon], [lat]) for lon, lat in places)
        return [max(b.peak_db + b.gain_db(*view)[0] for b in beams) for view in views]

    return Contest(
        lambda: [_all_figures(readout.at(*place)) for place in places],
        every_beam,
        lambda ours, expected: agree(ours, expected, 1e-9, "dB"),
    )


ROWS = [
    Row(
        name,
        f"The panel's readout of 200 {model} beams, at {_PLACES} places in turn",
        "trying every beam",
        10,
        partial(_pointer, make),
    )
    for name, model, make in (
        ("readout", "elliptical", spot_beams),
        ("readout-shaped", "shaped", shaped_spots),
    )
]
SCALES: list[Scale] = []
