"""Earth stations' dishes, and the beams that they receive."""

from collections.abc import Callable

import numpy as np

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.studies.interference.carriers import Carrier
from ...satbeam_qgis.studies.interference.downlink import CarrierToInterference, Downlink
from ...satbeam_qgis.studies.stations.dish import Dish
from ..layers.convert import from_attribute
from ..layers.sources import Points, Source
from ..running.run import Run
from .beams import read_beams, read_outside_data


def read_dish(run: Run) -> Dish:
    return Dish(run.number("DIAMETER"), run.number("FREQUENCY"), run.choice("STATION_PATTERN"))


def dish_reader(run: Run, source: Source) -> Callable[[Points], Dish | list[Dish | None]]:
    """What gives a batch its dishes: one for all, unless a field gives each station its own."""
    fields = {name: run.text(f"{name}_FIELD") for name in ("DIAMETER", "FREQUENCY")}
    if not any(fields.values()):
        dish = read_dish(run)
        return lambda points: dish
    pattern = run.choice("STATION_PATTERN")
    indices = {name: source.field_index(field) for name, field in fields.items() if field}

    def column(points: Points, name: str) -> list[float | None]:
        if name not in indices:
            return [run.number(name)] * len(points.batch.features)
        with about(f"{source.name}, field '{fields[name]}'"):
            return points.batch.numbers(indices[name])

    def dishes(points: Points) -> list[Dish | None]:
        diameters, frequencies = (column(points, name) for name in fields)
        found: list[Dish | None] = [None] * len(points.owners)
        for row in np.flatnonzero(~np.isnan(points.lon_deg)):
            owner = points.owners[row]
            diameter, frequency = diameters[owner], frequencies[owner]
            with about(f"{source.name}: {points.batch.labels[owner]}"):
                if diameter is None or frequency is None:
                    empty = fields["DIAMETER" if diameter is None else "FREQUENCY"]
                    raise SatBeamError(f"Its field '{empty}' is empty. Fill it in.")
                found[row] = Dish(diameter, frequency, pattern)
        return found

    return dishes


def read_ci(run: Run, dish: Dish | None = None, worst_only: bool = False) -> CarrierToInterference:
    link = Downlink(_carriers(run, "WANTED"), _carriers(run, "INTERFERERS"))
    return CarrierToInterference(
        link, dish, worst_only, run.number("THRESHOLD"), outside_data=read_outside_data(run)
    )


def _carriers(run: Run, name: str) -> list[Carrier]:
    beams, source = read_beams(run, name), run.source(name)
    columns = []
    for field in (run.text("CHANNEL_FIELD"), run.text("POLARISATION_FIELD")):
        if field:
            index = source.field_index(field)
            columns.append([from_attribute(row.attribute(index)) for row in source.features()])
        else:
            columns.append([None] * len(beams))
    with about(name):
        return [Carrier(*values) for values in zip(beams, *columns, strict=True)]
