"""Beam layers as GeoDataFrames and as files."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

import geopandas
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ..beams.base import Beam
from ..choices import MOST_BEAMS
from ..errors import SatBeamError, check_count, listed
from ..formats.records.beams import COLUMNS, check_storable, from_record, to_record
from ..formats.whole_files import CUT_SHORT, not_written
from ..geometry.parts import parts_of
from ..reporting import Progress, no_progress
from ..studies.gain.outlines import footprints
from .frames import labels_of, new_frame, values_of

Beams: TypeAlias = Beam | Iterable[Beam] | GeoDataFrame


def beam_frame(beams: Beams, progress: Progress = no_progress) -> GeoDataFrame:
    """A beam layer: one row a beam, with its footprint. Edit it, and any analysis follows."""
    beams = as_beams(beams)
    rows = [
        (shapely.MultiPolygon(list(parts_of(area, 2))), list(to_record(beam).values()))
        for beam, area in zip(beams, footprints(beams, progress), strict=True)
    ]
    numbers = {name: float for name, kind in COLUMNS.items() if kind is float}
    return new_frame(COLUMNS, rows).astype(numbers)  # a column of NULLs must stay numeric


def read_beams(source: str | Path | GeoDataFrame, layer: str | None = None) -> list[Beam]:
    """The beams that QGIS or `write_beams` saved. Give `layer` if several layers hold beams."""
    data = source if isinstance(source, pd.DataFrame) else _beam_layer(source, layer)
    check_count(len(data), MOST_BEAMS, "beams")
    columns = {str(name): values_of(data, name) for name in data.columns if name != "geometry"}
    return [
        from_record({name: values[index] for name, values in columns.items()}, label)
        for index, label in enumerate(labels_of(data))
    ]


def write_beams(beams: Beams, path: str | Path, layer: str | None = None) -> None:
    """Save a beam layer that QGIS can use. A frame is redrawn, and keeps its own columns."""
    frame = with_own_columns(beam_frame(beams), beams)
    check_storable(frame.to_dict("records"), Path(path))
    if Path(path).suffix.lower() == ".fgb" and (blank := frame.name[frame.is_empty].tolist()):
        raise SatBeamError(
            f"Beam {listed(blank)} has no footprint, and FlatGeobuf would leave it out. "
            "Save the beams as a GeoPackage."
        )
    _save(frame, Path(path), layer)


def with_own_columns(frame: GeoDataFrame, source: Beams) -> GeoDataFrame:
    """A beam layer, with any columns of the user's from the layer that it was made from."""
    if not isinstance(source, pd.DataFrame):
        return frame
    own = [name for name in source.columns if name not in (*COLUMNS, source.geometry.name)]
    return frame.join(pd.DataFrame(source[own]).reset_index(drop=True))


def as_beams(beams: Beams) -> tuple[Beam, ...]:
    if isinstance(beams, Beam):
        return (beams,)
    found = tuple(read_beams(beams) if isinstance(beams, pd.DataFrame) else beams)
    if not found or not all(isinstance(beam, Beam) for beam in found):
        raise SatBeamError(
            "Give a beam, a list of beams, or a beam layer. To read a file, use read_beams."
        )
    check_count(len(found), MOST_BEAMS, "beams")
    return found


def _save(frame: GeoDataFrame, path: Path, layer: str | None) -> None:
    """A database may hold other layers, so it is changed in place. Any other file is replaced."""
    in_place = path.exists() and path.suffix.lower() in (".gpkg", ".sqlite")
    try:
        with TemporaryDirectory(dir=path.parent) as folder:
            partial = path if in_place else Path(folder) / path.name
            frame.to_file(partial, layer=layer)
            saved = geopandas.read_file(partial, layer=(layer or path.stem) if in_place else 0)
            if len(saved) != len(frame):
                raise OSError(CUT_SHORT)
            partial.replace(path)
    except (OSError, RuntimeError) as error:  # the base of pyogrio's errors
        raise not_written(path, error) from error


def _beam_layer(path: str | Path, layer: str | None) -> GeoDataFrame:
    try:
        names = [name for name in geopandas.list_layers(path)["name"] if name != "layer_styles"]
        if layer is None and len(names) > 1:
            found = [name for name in names if _holds_beams(path, name)]
            if not found:
                raise SatBeamError(f"{path} has no beam layer. Its layers are: {listed(names)}.")
            if len(found) > 1:
                raise SatBeamError(
                    f"{path} has several beam layers. Give layer= one of: {listed(found, 30)}."
                )
            names = found
        if isinstance(layer, str) and layer.lower() not in map(str.lower, names):
            raise SatBeamError(f"{path} has no layer '{layer}'. It has: {listed(names, 30)}.")
        return geopandas.read_file(path, layer=names[0] if layer is None and names else layer)
    except (OSError, RuntimeError) as error:  # the base of pyogrio's errors
        raise SatBeamError(
            f"{path} cannot be read. Give the path of a saved beam layer. GDAL says: {error}"
        ) from None


def _holds_beams(path: str | Path, layer: str) -> bool:
    columns = geopandas.read_file(path, layer=layer, rows=1).columns
    return {"model", "sat_lon"} <= {str(column).lower() for column in columns}
