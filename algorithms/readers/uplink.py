"""An uplink study, and the stations that transmit in it."""

from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.reporting import warn
from ...satbeam_qgis.studies.interference.uplink import Transmitter, Uplink, WantedStation
from ...satbeam_qgis.studies.stations.dish import Dish
from ..layers.sources import Points, Source
from ..running.run import Run
from ..translation import tr
from .beams import read_beams, read_outside_data
from .stations import station_reader


def read_uplink(run: Run) -> Uplink:
    bandwidth_mhz = run.optional_number("BANDWIDTH")
    return Uplink(
        read_beams(run),
        run.optional_number("NOISE_TEMPERATURE"),
        run.number("STATION_KEEPING"),
        _wanted_station(run),
        None if bandwidth_mhz is None else (run.number("FREQUENCY"), bandwidth_mhz),
        read_outside_data(run),
        run.check_cancelled,
    )


def transmitter_reader(run: Run, source: Source) -> Callable[[Points], list[Transmitter | None]]:
    pattern = run.choice("STATION_PATTERN")

    def make(diameter_m: float, frequency_ghz: float, *rest: Any) -> Transmitter:
        return Transmitter(Dish(diameter_m, frequency_ghz, pattern), *rest)

    names = "DIAMETER", "FREQUENCY", "DENSITY", "BANDWIDTH", "OTHER_LON"
    return station_reader(run, source, names, make)


def _wanted_station(run: Run) -> WantedStation | None:
    if run.given("WANTED_LON") != run.given("WANTED_LAT"):
        raise SatBeamError("Give both WANTED_LON and WANTED_LAT for our station, or neither.")
    if not run.given("WANTED_LON"):
        if run.given("WANTED_DENSITY") or run.given("WANTED_DIAMETER"):
            warn("There is no C/I without our station's place. Give WANTED_LON and WANTED_LAT.")
        return None
    diameter_m, density = (
        run.number(f"WANTED_{name}" if run.given(f"WANTED_{name}") else name)
        for name in ("DIAMETER", "DENSITY")
    )
    words = tr("Our station has a dish of {:g} m, and {:g} dBW/Hz goes into it.")
    run.feedback.pushInfo(words.format(diameter_m, density))
    has_its_own = run.given("WANTED_DENSITY") or run.given("WANTED_DIAMETER")
    with about("Our station") if has_its_own else nullcontext():
        dish = Dish(diameter_m, run.number("FREQUENCY"), run.choice("STATION_PATTERN"))
        transmitter = Transmitter(dish, density)
    return WantedStation(run.number("WANTED_LON"), run.number("WANTED_LAT"), transmitter)
