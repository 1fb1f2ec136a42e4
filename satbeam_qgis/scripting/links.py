"""Link budgets. With `interferers`, C/N becomes C/(N+I)."""

from pathlib import Path
from typing import Any

from geopandas import GeoDataFrame

from ..errors import SatBeamError, listed
from ..formats.tables.carriers import CarrierFields
from ..formats.tables.modes import read_modes
from ..formats.tables.station_figures import OWN_FIELDS, read_figures
from ..formats.whole_files import whole_file
from ..studies.links.link import Link
from ..studies.links.quantity import LinkQuantity, link_quantity, link_table
from ..studies.links.study import LinkStudy, link_study
from .beam_frames import Beams, as_beams
from .frames import Points, TableSource, labels_of, table_of, values_of
from .interference import downlink_of
from .maps import Map, points_frame


def link_map(beams: Beams, link: Link, quantity: str = "margin", **options: Any) -> Map:
    """The margin, cn, availability, dish, throughput or fade, for any output of a map.

    The options are `interferers`, `channel_field`, `polarisation_field`, `modes` (a table in place
    of DVB's) and `outside_data`.
    """
    return Map(link_quantity(_study(beams, link, False, **options), quantity))


def link_at_points(
    beams: Beams, stations: GeoDataFrame, link: Link, **options: Any
) -> GeoDataFrame:
    """Adds every answer. The options are those of `link_map`, and the columns from which each
    station takes its own figures: `diameter_field`, `availability_field` and `altitude_field`.
    """
    at = Points.of(stations)
    quantity, own = _table(beams, at, link, options)
    return points_frame(quantity, at, own)


def write_link_report(
    beams: Beams, station: GeoDataFrame, link: Link, path: str | Path, **options: Any
) -> None:
    """One station's budget, line by line, as an HTML page. It takes `link_at_points`'s options."""
    from ..reports.link import link_page

    at = Points.of(station)
    if len(at.owners) != 1:
        raise SatBeamError(f"There are {len(at.owners)} stations. Give a frame of one row.")
    quantity, own = _table(beams, at, link, options)
    name = labels_of(at.data)[0].partition(" '")[2][:-1] or "the station"
    page = link_page(quantity, name, at.lon_deg[0], at.lat_deg[0], own[0] if own else {})
    with whole_file(path) as partial:
        partial.write_bytes(page.encode())


def _table(
    beams: Beams, at: Points, link: Link, options: dict[str, Any]
) -> tuple[LinkQuantity, list[Any] | None]:
    named = {name: options.pop(f"{name.partition('_')[0]}_field", None) for name in OWN_FIELDS}
    fields = {name: values_of(at.data, column) for name, column in named.items() if column}
    study = _study(beams, link, "altitude_km" in fields, **options)
    own = read_figures(study, fields, labels_of(at.data))
    return link_table(study, "diameter_m" in fields), own or None


def _study(
    beams: Beams,
    link: Link,
    own_altitudes: bool,
    *,
    interferers: Beams | None = None,
    channel_field: str | None = None,
    polarisation_field: str | None = None,
    modes: TableSource | None = None,
    outside_data: str = "keep",
    **unknown: Any,
) -> LinkStudy:
    if unknown:
        raise SatBeamError(
            f"This function has no option {listed(list(unknown))}. Its help lists those that it "
            "has. The figures of a link belong in Link(...)."
        )
    if not isinstance(link, Link):
        raise SatBeamError(f"link must be a Link, not {type(link).__name__}. Give Link(...).")
    fields = CarrierFields(channel_field, polarisation_field)
    return link_study(
        as_beams(beams),
        link,
        None if interferers is None else lambda: downlink_of(beams, interferers, fields),
        None if modes is None else read_modes(table_of(modes, "modes")),
        outside_data,
        own_altitudes,
    )
