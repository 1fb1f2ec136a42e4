"""Spot lattices, slots and envelopes, as whole runs in QGIS."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from . import in_qgis
from .measures import Contest, Job, Row, Scale, agree

_PACIFIC = Path(__file__).parents[1] / "examples" / "pacific.gxt"
_ERRORS = {"POINTING_ERROR": 0.1, "ROTATION_ERROR": 1, "STATION_KEEPING": 0.1, "INCLINATION": 3}


def _country(name: str) -> str:
    return f"{in_qgis.world_map()}|subset=NAME='{name}'"


def _lattice(beams: int) -> Job:
    width_deg = 5.85 / np.sqrt(beams)  # which gives Brazil about so many
    return in_qgis.job(
        "spotbeams", ".gpkg", INPUT=_country("Brazil"), SAT_LON=-55, BEAMWIDTH=width_deg
    )


def _slots(share: float) -> Contest:
    area = _country("Indonesia")

    def check(slots: Path, beam: Path) -> str:
        own = in_qgis.column(slots, "area_deg2")[in_qgis.column(slots, "sat_lon") == 118]
        return agree(own, in_qgis.column(beam, "area_deg2"), 1e-3, "square degrees")

    return Contest(
        in_qgis.job("bestslot", ".gpkg", INPUT=area),
        in_qgis.job("minimumellipse", ".gpkg", INPUT=area, SAT_LON=118),
        check,
    )


def _envelope_raster(make: Callable[[], Path], share: float) -> Contest:
    beams = make()
    lowest = in_qgis.job("envelopebeam", ".gpkg", BEAMS=beams, **_ERRORS)()
    (beam,), pixel_deg = in_qgis.beams_in(beams), 0.02 / np.sqrt(share)
    lon, lat = beam.bore_lonlat_deg
    grid = {"EXTENT": f"{lon - 20},{lon + 20},{lat - 20},{lat + 20}", "PIXEL_SIZE": pixel_deg}

    def check(envelope: Path, plain: Path) -> str:
        if np.nanmax(in_qgis.raster_values(envelope) - in_qgis.raster_values(plain)) > 1e-4:
            raise AssertionError("The lowest envelope is above its beam.")
        return "nowhere above the beam"

    ours, plain = (in_qgis.job("gainraster", ".tif", BEAMS=b, **grid) for b in (lowest, beams))
    return Contest(ours, plain, check)


def _made(algorithm: str, **parameters: Any) -> Path:
    return in_qgis.job(algorithm, ".gpkg", **parameters)()


_ELLIPSE = {"SAT_LON": 10, "BORE_LON": 12, "BORE_LAT": 42, "MAJOR": 3, "MINOR": 1.5}
ROWS = [
    Row(
        "slots",
        "`bestslot` for Indonesia, at every degree that sees it",
        "`minimumellipse` from one slot",
        10,
        _slots,
        at_most=True,
    ),
    *(
        Row(
            f"envelope-{name}",
            f"A raster of the lowest envelope of {words}, under all four errors",
            "The raster of the beam",
            15,
            partial(_envelope_raster, make),
            at_most=True,
        )
        for name, words, make in (
            ("ellipse", "an ellipse", partial(_made, "ellipticalbeam", **_ELLIPSE)),
            ("filing", "a filing", partial(_made, "importgxt", INPUT=_PACIFIC)),
        )
    ),
]
SCALES = [Scale("lattice", "`spotbeams` over Brazil", "beams", (900, 9000), _lattice)]
