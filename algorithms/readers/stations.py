"""Earth stations' dishes, and the beams that they receive."""

from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import Any, TypeVar

import numpy as np

from ...satbeam_qgis.errors import about
from ...satbeam_qgis.formats.tables.carriers import (
    CarrierFields,
    carriers_of,
    filled,
    warn_of_unused_colours,
)
from ...satbeam_qgis.formats.text import degrees, number
from ...satbeam_qgis.studies.interference.carriers import Carrier
from ...satbeam_qgis.studies.interference.downlink import CarrierToInterference, Downlink
from ...satbeam_qgis.studies.interference.noise_rise import downlink_quantity
from ...satbeam_qgis.studies.stations.dish import Dish
from ..layers.convert import from_attribute
from ..layers.sources import Points, Source
from ..running.run import Run
from .beams import read_beams, read_outside_data

Value = TypeVar("Value")


def read_dish(run: Run) -> Dish:
    return Dish(run.number("DIAMETER"), run.number("FREQUENCY"), run.choice("STATION_PATTERN"))


def dish_reader(run: Run, source: Source) -> Callable[[Points], Dish | list[Dish | None]]:
    """What gives a batch its dishes: one for all, unless a field gives each station its own."""
    if not (run.text("DIAMETER_FIELD") or run.text("FREQUENCY_FIELD")):
        dish = read_dish(run)
        return lambda points: dish
    make = partial(Dish, pattern=run.choice("STATION_PATTERN"))
    return station_reader(run, source, ("DIAMETER", "FREQUENCY"), make)


def station_reader(
    run: Run, source: Source, names: Sequence[str], make: Callable[..., Value]
) -> Callable[[Points], list[Value | None]]:
    """What gives each point `make(*numbers)`. A number is NAME, unless NAME_FIELD is set."""
    fields = {name: field for name in names if (field := run.text(f"{name}_FIELD"))}
    indices = {name: source.field_index(field) for name, field in fields.items()}
    fixed, made = {name: run.optional_number(name) for name in names}, lru_cache(1024)(make)
    readers: dict[str, Callable[[str], float]] = {
        name: partial(degrees, hemispheres="EW") if name.endswith("_LON") else number
        for name in fields
    }

    if not fields:
        made(*fixed.values())  # so that a slip in a number is not blamed on a station

    def read(points: Points) -> list[Value | None]:
        cells = {name: points.batch.values(index) for name, index in indices.items()}
        found: list[Value | None] = [None] * len(points.owners)
        for row in np.flatnonzero(~np.isnan(points.lon_deg)):
            owner = points.owners[row]
            with about(f"{source.name}: {points.batch.labels[owner]}"):
                own = {n: filled(cells[n][owner], fields[n], readers[n]) for n in fields}
                found[row] = made(*(fixed | own).values())
        return found

    return read


def read_ci(run: Run, dish: Dish | None = None, worst_only: bool = False) -> CarrierToInterference:
    """With a dish, it is for a map, whose QUANTITY may be the noise rise."""
    settings = run.optional_number("BANDWIDTH"), run.number("STATION_KEEPING")
    link = read_downlink(run, "WANTED", "INTERFERERS", *settings)
    extras = run.optional_number("NOISE_TEMPERATURE"), run.optional_number("UPLINK_CI")
    kind = downlink_quantity(run.choice("QUANTITY"), *extras) if dish else CarrierToInterference
    outside_data = read_outside_data(run)
    return kind(link, dish, worst_only, run.number("THRESHOLD"), *extras, outside_data=outside_data)


def read_downlink(
    run: Run,
    wanted: str,
    interferers: str,
    bandwidth_mhz: float | None = None,
    station_keeping_deg: float = 0.0,
) -> Downlink:
    """From two beam layers, and those of the carriers' fields that the algorithm offers."""
    names = [f"{kind}_FIELD" for kind in ("CHANNEL", "POLARISATION", "CENTRE", "BANDWIDTH")]
    fields = CarrierFields(*(run.text(name) if run.definition(name) else None for name in names))
    own, others = (_carriers(run, name, fields, bandwidth_mhz) for name in (wanted, interferers))
    warn_of_unused_colours(
        fields, *(run.source(name).fields.names() for name in (wanted, interferers))
    )
    return Downlink(own, others, station_keeping_deg)


def _carriers(
    run: Run, name: str, fields: CarrierFields, bandwidth_mhz: float | None
) -> list[Carrier]:
    beams, source = read_beams(run, name), run.source(name)
    indices = {field: source.field_index(field) for field in fields if field}

    def column(field: str) -> list[Any]:
        return [from_attribute(row.attribute(indices[field])) for row in source.features()]

    with about(name):
        return carriers_of(beams, fields, column, bandwidth_mhz)
