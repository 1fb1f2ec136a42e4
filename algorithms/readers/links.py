"""A link, and the figures that stations bring to it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qgis import utils

from ...satbeam_qgis.errors import SatBeamError, about
from ...satbeam_qgis.formats.tables.modes import read_modes
from ...satbeam_qgis.formats.tables.station_figures import OWN_FIELDS, read_figures
from ...satbeam_qgis.propagation.climate.stations import MapsError
from ...satbeam_qgis.studies.links.link import RANGES, Link
from ...satbeam_qgis.studies.links.study import LinkStudy, link_study
from .. import climate_setting
from ..layers.sources import Points, Source
from ..running.run import Run
from ..translation import tr
from .beams import read_beams, read_outside_data
from .rows import varying
from .stations import read_downlink
from .tables import read_table_parameter


def own_fields(run: Run) -> dict[str, str]:
    """The field of INPUT for each figure that stations bring, by its name in the link."""
    fields = {name: run.text(f"{RANGES[name].parameter}_FIELD") for name in OWN_FIELDS}
    return {name: field for name, field in fields.items() if field}


def read_study(run: Run, own_altitudes: bool = False) -> LinkStudy:
    if names := varying(run):
        raise SatBeamError(
            f"{names[0]} cannot come from a field in this way. Give a number. Link budget at "
            "points has DIAMETER_FIELD, AVAILABILITY_FIELD and ALTITUDE_FIELD."
        )
    given = str(run.file("CLIMATE").absolute()) if run.given("CLIMATE") else ""
    figures: dict[str, Any] = {name: run.optional_number(r.parameter) for name, r in RANGES.items()}
    link = Link(
        frequency_ghz=run.number("FREQUENCY"),
        modcod=run.text("MODCOD").strip(),
        standard=run.choice("STANDARD"),
        station_pattern=run.choice("STATION_PATTERN"),
        atmosphere=run.choice("ATMOSPHERE"),
        climate=given or climate_setting.remembered() or None,
        **figures,
    )
    try:
        study = _study(run, link, own_altitudes)
    except MapsError as error:
        if given or not link.climate:
            raise
        raise SatBeamError(
            "CLIMATE is not given, so the maps are those that are remembered under Settings > "
            f"Options > Processing > Providers > SatBeam. {error.__cause__} You can also give "
            "CLIMATE, or clear that setting."
        ) from error
    run.feedback.pushInfo(tr("Models: {}.").format(study.atmosphere.basis))
    if study.atmosphere.climate and study.atmosphere.climate.maps:
        where = link.climate or tr("the installed itur package")
        run.feedback.pushInfo(tr("The climate maps are those of {}.").format(where))
        if given and given != climate_setting.remembered() and utils.iface is not None:
            climate_setting.remember(given)  # a script leaves the user's settings alone
            run.feedback.pushInfo(tr("Processing's settings now remember them."))
    return study


def _study(run: Run, link: Link, own_altitudes: bool) -> LinkStudy:
    own_modes = run.given("MODCOD_TABLE")
    return link_study(
        read_beams(run),
        link,
        partial(read_downlink, run, "BEAMS", "INTERFERERS") if run.given("INTERFERERS") else None,
        read_modes(read_table_parameter(run, "MODCOD_TABLE")) if own_modes else None,
        read_outside_data(run),
        own_altitudes,
        run.progress,
    )


def own_reader(study: LinkStudy, source: Source, fields: dict[str, str]) -> Callable[[Points], Any]:
    """What gives each point of a batch its own figures."""
    indices = {name: source.field_index(field) for name, field in fields.items()}

    def read(at: Points) -> Any:
        columns = {name: at.batch.values(index) for name, index in indices.items()}
        with about(source.name):
            rows = read_figures(study, columns, at.batch.labels)
        return [rows[owner] for owner in at.owners] if rows else None

    return read
