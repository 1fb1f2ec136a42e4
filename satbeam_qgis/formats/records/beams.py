"""Beams as the rows of a beam layer. This is a stored format: see docs/beam-layer.md."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ...beams.base import Beam
from ...beams.envelope.beam import EnvelopeBeam
from ...beams.registry import MODELS
from ...errors import SatBeamError, about, check_choice
from ...geometry.satellite import Satellite, wrap_deg
from ...reporting import warn

FORMAT = 3  # the newest; a beam is written in the oldest that holds it
COLUMNS: dict[str, type] = {
    "name": str,
    "model": str,
    "sat_lon": float,
    "bore_lon": float,
    "bore_lat": float,
    "peak_db": float,
    "unit": str,
    "edge_db": float,
    "power_dbw": float,
    "major_deg": float,
    "minor_deg": float,
    "orient_deg": float,
    "area_deg2": float,
    "definition": str,
}
_BINARY_SUFFIXES = (".gpkg", ".fgb", ".sqlite")
_JSON_SUFFIXES = (".geojson", ".json", ".geojsonl")
_MOST_JSON_CHARACTERS = 9_000_000  # GDAL writes a longer text, but cannot read it back
# Columns that some models only describe themselves with.
_DESCRIBING = (
    "bore_lon",
    "bore_lat",
    "peak_db",
    "major_deg",
    "minor_deg",
    "orient_deg",
    "area_deg2",
)


def to_record(beam: Beam) -> dict[str, Any]:
    columns = _columns(beam)
    satellite = beam.satellite
    definition = {
        "format": beam.stored_format,
        "sat_lat": satellite.lat_deg,
        "orbit_radius_km": satellite.orbit_radius_km,
        "earth": satellite.earth,
        "filing": dict(beam.filing),
        # Tells a column that the user edited from one that another edit left out of date.
        "written": {name: columns[name] for name in _DESCRIBING},
        **beam.definition(),
    }
    # Without the last space, GeoJSON stores it as an object, which QGIS cannot merge or save again.
    text = json.dumps(definition, separators=(",", ":"), allow_nan=False) + " "
    return {**columns, "definition": text}


def check_storable(records: Iterable[Mapping[str, Any]], path: Path) -> None:
    """Refuse a type of file that would not give the definitions back whole."""
    suffix = path.suffix.lower()
    longest = max((len(record["definition"]) for record in records), default=0)
    if suffix in _BINARY_SUFFIXES or (suffix in _JSON_SUFFIXES and longest < _MOST_JSON_CHARACTERS):
        return
    raise SatBeamError(
        f"A {suffix} file would cut the beams' definition short. Save them as a GeoPackage (.gpkg)."
    )


def from_record(record: Mapping[str, Any], label: str = "beam") -> Beam:
    """The beam in a row, whose NULLs are None. `label` stands in for a missing name."""
    record = {name.lower(): value for name, value in record.items()}
    if missing := [name for name in ("model", "definition") if name not in record]:
        raise SatBeamError(
            f"This is not a beam layer: it has no field '{missing[0]}'. Make one with an "
            "algorithm such as Elliptical beam or Import GXT."
        )
    name = label if record.get("name") in (None, "") else str(record["name"])
    with about(f"Beam '{name}'"):
        try:
            definition = _definition(record["definition"])
            beam = _beam(name, _Columns(record), definition)
            _warn_of_edits(beam, record, definition["written"])
            for doubt in beam.doubts():
                warn(f"Beam '{name}': {doubt}")
        except SatBeamError:
            raise
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError) as error:
            raise _damaged(f"{type(error).__name__}: {error}") from error
    return beam


class _Columns(dict[str, Any]):
    """A row whose columns, when asked for, must hold a value of their type."""

    def __getitem__(self, name: str) -> Any:
        value = self.get(name)
        if value is None:
            raise SatBeamError(f"Its {name} is empty or missing. Fill it in.")
        try:
            if COLUMNS[name] is str or math.isfinite(float(value)):
                return COLUMNS[name](value)
        except (TypeError, ValueError):
            pass
        raise SatBeamError(f"Its {name} is {value!r}. Give a number.")


def _columns(beam: Beam) -> dict[str, Any]:
    lon_deg, lat_deg = beam.bore_lonlat_deg
    values = {
        "name": beam.name,
        "model": beam.model,
        "sat_lon": beam.satellite.lon_deg,
        "bore_lon": wrap_deg(lon_deg),
        "bore_lat": lat_deg,
        "peak_db": beam.peak_db,
        "unit": beam.unit,
        "edge_db": beam.edge_db,
        "power_dbw": beam.power_dbw,
        **beam.columns(),
    }
    return {
        name: None if values.get(name) is None else kind(values[name])
        for name, kind in COLUMNS.items()
    }


def _definition(stored: Any) -> Mapping[str, Any]:
    try:
        # It may have been saved as JSON, and parsed already.
        definition = stored if isinstance(stored, Mapping) else json.loads(stored)
    except (TypeError, ValueError, RecursionError):
        raise _damaged("it is not whole JSON") from None
    version = definition["format"]
    if isinstance(version, int | float) and version > FORMAT:
        raise SatBeamError(
            f"Its definition has format {version}, and this SatBeam reads up to format {FORMAT}. "
            "Update SatBeam."
        )
    if version not in range(1, FORMAT + 1):
        raise _damaged(f"its format is {version!r}")
    return definition


def _beam(name: str, columns: _Columns, definition: Mapping[str, Any]) -> Beam:
    check_choice("Its model", columns["model"], list(MODELS))
    model = MODELS[columns["model"]]
    arguments = dict(model.arguments(columns, definition))
    if model is EnvelopeBeam:  # the row's fields are those of the beam inside it
        inner = definition["inner"]
        check_choice("The model inside it", inner["model"], [m for m in MODELS if m != model.model])
        own = _Columns(columns, model=inner["model"])
        arguments["inner"] = _beam(name, own, _definition({**definition, **inner}))
    return model(
        name=name,
        satellite=Satellite(
            columns["sat_lon"],
            definition["sat_lat"],
            definition["orbit_radius_km"],
            definition["earth"],
        ),
        unit=columns["unit"],
        edge_db=columns["edge_db"],
        power_dbw=None if columns.get("power_dbw") is None else columns["power_dbw"],
        filing=tuple((str(key), str(value)) for key, value in definition["filing"].items()),
        **arguments,
    )


def _warn_of_edits(beam: Beam, record: Mapping[str, Any], written: Mapping[str, Any]) -> None:
    actual = _columns(beam)
    for name in _DESCRIBING:
        if record.get(name) is None:
            continue
        value = _Columns(record)[name]
        if name == "bore_lon":
            value = wrap_deg(value)
        if name == "orient_deg" and actual[name] is not None:
            continue
        known = [v for v in (actual[name], written.get(name)) if v is not None]
        if not any(math.isclose(value, v, abs_tol=1e-6) for v in known):
            follows = "is not used by" if actual[name] is None else "follows from the rest of"
            warn(
                f"Beam '{beam.name}': {name} was edited to {value:g}, but it {follows} this "
                f"{beam.model} beam, so the edit is ignored. Make the beam again to change it."
            )


def _damaged(reason: str) -> SatBeamError:
    return SatBeamError(
        f"Its definition is damaged ({reason}). A Shapefile or a field of limited length cuts it "
        "short. Make the beam again, and keep it in a GeoPackage."
    )
