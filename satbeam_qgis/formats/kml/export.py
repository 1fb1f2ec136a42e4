"""From beams to a KML or KMZ file (OGC KML 2.2), with a folder for each."""

import io
import re
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from pathlib import PurePath

# These only write XML. Nothing is parsed with them.
from xml.etree.ElementTree import Element, SubElement, indent, tostring  # nosec B405

import numpy as np
import shapely

from ...beams.base import Beam
from ...beams.contoured.base import ContouredBeam, Peak
from ...errors import SatBeamError
from ...geometry.parts import as_array, parts_of
from ...geometry.project import from_view
from ...geometry.satellite import wrap_deg
from ...geometry.types import Geometry
from ...geometry.view import View
from ...maps.contours import MAP_TOLERANCE_DEG, contours_of
from ...maps.quantity import chosen_levels
from ...reporting import Progress, no_progress, step
from ...studies.gain.levels import offset_db
from ...studies.gain.presentation import (
    boresight_text,
    caveat,
    level_colours,
    level_text,
    published_levels,
    quantity_title,
    shown_unit,
    slot_text,
)
from ...studies.gain.quantity import Gain, gain_of_each
from ..gxt.drawing import summits
from .exported import GAINS, ROLE, beam_data

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NO_DATA = "#b0b0b0"


def export_kml(
    beams: Sequence[Beam],
    path: str | PurePath,
    quantity: str = "relative",
    levels: Sequence[float] | None = None,
    progress: Progress = no_progress,
) -> bytes:
    """The content of a file whose name is `path`. Levels are in the quantity's unit."""
    ending = PurePath(path).suffix.lower()
    if ending not in (".kml", ".kmz"):
        raise SatBeamError(
            f"A footprint cannot be saved as '{PurePath(path).name}'. Give it the ending .kml or "
            ".kmz."
        )
    gains, root = gain_of_each(beams, quantity), Element("kml")
    root.set("xmlns", "http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _text(document, "name", beams[0].name if len(beams) == 1 else f"{len(beams)} beams")
    _text(document, "open", "1")
    styles = _Styles()
    folders = []
    for index, gain in enumerate(gains):
        own = chosen_levels(gain, levels or published_levels(gain))
        folders.append(_folder(gain, own, styles, step(progress, index, len(gains))))
    if not any(folder.find(".//LineString") is not None for folder in folders):
        raise SatBeamError(
            "No beam has a contour at these levels, so there is nothing to write. Give LEVELS in "
            f"{shown_unit(gains[0])}, or choose another QUANTITY."
        )
    document.extend([*styles.elements.values(), *folders])
    indent(root)
    text = tostring(root, "utf-8", xml_declaration=True) + b"\n"
    return text if ending == ".kml" else _packed(text)


class _Styles:
    """No style has an icon of its own, which would be a link to another file."""

    def __init__(self) -> None:
        self.elements: dict[str, Element] = {}

    def link(self, kind: str, colour: str = "#ffffff") -> str:
        name = f"{kind}-{colour[1:]}"
        if name not in self.elements:
            style = self.elements[name] = Element("Style", id=name)
            tint = f"ff{colour[5:7]}{colour[3:5]}{colour[1:3]}"  # KML's order is blue, green, red
            if kind in ("contour", "extrapolated"):
                line = SubElement(style, "LineStyle")
                _text(line, "color", tint)
                _text(line, "width", "2.5" if kind == "contour" else "1")
            else:
                _text(SubElement(style, "IconStyle"), "scale", "0" if kind == "label" else "0.8")
                label = SubElement(style, "LabelStyle")
                _text(label, "color", tint)
                _text(label, "scale", "0.8")
        return f"#{name}"


def _folder(gain: Gain, levels: Sequence[float], styles: _Styles, progress: Progress) -> Element:
    beam, unit, folder = gain.beams[0], shown_unit(gain), Element("Folder")
    found = contours_of([gain], sorted(levels, reverse=True), "view", True, progress)
    sentence = (
        f"{quantity_title(gain)} in {unit}, from the satellite at {slot_text(beam.satellite)}."
    )
    sentence += f" The boresight is at {boresight_text(beam)}."
    _text(folder, "name", beam.name)
    _text(folder, "description", escape(sentence))
    colours, shared = level_colours(levels), beam_data(beam, gain.quantity, gain.description.unit)
    labels = []
    for line, (_, level, in_data) in found.lines:
        ground = from_view(as_array([line]), View(beam.satellite), MAP_TOLERANCE_DEG)[0]
        name = level_text(level, unit) + ("" if in_data else " (extrapolated)")
        style = ("contour", colours[level]) if in_data else ("extrapolated", _NO_DATA)
        data = {ROLE: style[0], "level": level, "unit": unit, **shared}
        _placemark(folder, name, styles.link(*style), data, ground)
        labels.append((name, styles.link("label", style[1]), _northmost(ground)))
    if gain.quantity in GAINS and found.polygons:
        for name, peak in _peaks(gain, found.polygons[0][0]):
            data = {ROLE: "peak", "level": peak.level_db, **shared}
            point = shapely.Point(wrap_deg(peak.lon_deg), peak.lat_deg)
            _placemark(folder, name, styles.link("peak"), data, point)
    else:
        point = shapely.Point(wrap_deg(beam.bore_lonlat_deg[0]), beam.bore_lonlat_deg[1])
        _placemark(folder, "Boresight", styles.link("peak"), {ROLE: "label"}, point)
    for name, link, point in labels:  # Google Earth writes no name beside a line
        _placemark(folder, name, link, {ROLE: "label"}, point)
    return folder


def _peaks(gain: Gain, top_area: Geometry) -> Iterator[tuple[str, Peak]]:
    """Their levels are in the unit of the peak, which relative contours count from."""
    beam = gain.beams[0]
    own = beam.peaks if isinstance(beam, ContouredBeam) else ()
    relative = gain.quantity == "relative"
    peak_db = beam.peak_db if relative else offset_db(beam, gain.quantity)
    for peak in own or summits(beam, top_area):
        level_db = peak_db + (peak.level_db or 0.0)
        name = f"Peak {level_text(level_db, beam.unit if relative else shown_unit(gain))}"
        yield name + caveat(beam, "level"), Peak(peak.lon_deg, peak.lat_deg, level_db)


def _northmost(lines: Geometry) -> Geometry:
    xy = shapely.get_coordinates(max(parts_of(lines, 1), key=lambda line: line.length))
    return shapely.Point(xy[xy[:, 1].argmax()])


def _placemark(
    folder: Element, name: str, style: str, data: Mapping[str, object], shape: Geometry
) -> None:
    mark = SubElement(folder, "Placemark")
    _text(mark, "name", name)
    _text(mark, "styleUrl", style)
    extended = SubElement(mark, "ExtendedData")
    for key, value in data.items():
        words = f"{value:.12g}" if isinstance(value, float) else str(value)
        _text(SubElement(extended, "Data", name=key), "value", escape(words, quote=False))
    lines = parts_of(shape, 1)
    parent = SubElement(mark, "MultiGeometry") if len(lines) > 1 else mark
    for line in lines:
        element = SubElement(parent, "LineString")
        _text(element, "tessellate", "1")
        _text(element, "coordinates", _coordinates(line))
    if len(lines) == 0:
        _text(SubElement(mark, "Point"), "coordinates", _coordinates(shape))


def _coordinates(shape: Geometry) -> str:
    xy = np.round(shapely.get_coordinates(shape), 6) + 0.0
    return " ".join(f"{lon:.10g},{lat:.10g}" for lon, lat in xy.tolist())


def _text(parent: Element, tag: str, words: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub("\ufffd", words)


def _packed(text: bytes) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        member = zipfile.ZipInfo("doc.kml")  # with no date, so that one input gives one file
        member.external_attr = 0o644 << 16
        archive.writestr(member, text, zipfile.ZIP_DEFLATED)
    return out.getvalue()
