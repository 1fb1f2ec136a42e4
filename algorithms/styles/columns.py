"""How a result's columns show in tables and forms. Their stored names and values do not change."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from qgis.core import QgsEditorWidgetSetup, QgsField, QgsFields, QgsVectorLayer

from ..layers.convert import new_field
from ..layers.meanings import Meaning, capitalised
from ..translation import tr

_COMPUTED = "satbeam_computed"  # marks the editor of a column that a form must not save
_FITTING_CHARACTERS, _PIXELS_A_CHARACTER = 12, 8  # of a heading; QGIS cuts off a longer one
_EDITABLE_DECIMALS = 6  # a form saves what it shows, so these lose nothing that matters


class Column(NamedTuple):
    label: str
    unit: str = ""
    decimals: int | None = None  # None shows a number as it is stored
    editable: bool = False


_UNITS = {  # by the end of a name, with the decimals to show
    "db": ("dB", 2),
    "dbi": ("dBi", 2),
    "dbw": ("dBW", 2),
    "deg": ("degrees", 2),
    "deg2": (tr("square degrees"), 3),
    "km": ("km", 1),
    "km2": ("km2", 1),
    "m": ("m", 2),
    "mm": ("mm", 1),
    "pct": ("%", 2),
    "s": ("s", 1),
    "w": ("W", 2),
}
_COLUMNS = {
    "beam": Column(tr("Beam")),
    "in_data": Column(tr("Inside the data")),
    "level_db": Column(tr("Level"), "dB"),
    "peak_db": Column(tr("Peak gain"), "dBi", 2),
    "offax_deg": Column(tr("Off-axis angle"), "degrees", 3),
    "equiv_deg": Column(tr("Equivalent angle of one beamlet"), "degrees", 3),
    "orient_deg": Column(tr("Direction from the boresight"), "degrees", 1),
    "margin_deg": Column(tr("Margin inside the edge"), "degrees", 4),
    "degrees": Column(tr("Longitude or latitude"), "degrees"),
    "power": Column(tr("Share of the power"), "", 4),
    "x_mm": Column(tr("Feed position x"), "mm", 1),
    "y_mm": Column(tr("Feed position y"), "mm", 1),
    # Look angles, and earth stations.
    "pitch_deg": Column(tr("Pitch"), "degrees", 4),
    "roll_deg": Column(tr("Roll"), "degrees", 4),
    "azim_deg": Column(tr("Azimuth"), "degrees", 2),
    "elev_deg": Column(tr("Elevation"), "degrees", 2),
    "range_km": Column(tr("Slant range"), "km", 1),
    "skew_deg": Column(tr("Polarisation skew"), "degrees", 2),
    "planar_deg": Column(tr("Planar angle"), "degrees", 2),
    "gain_dbi": Column(tr("Gain of the dish"), "dBi", 2),
    # Figures by area.
    "area_km2": Column(tr("Covered area"), "km2", 1),
    "area_pct": Column(tr("Share of the area covered"), "%", 2),
    "edge_pct": Column(tr("Share of the boundary covered"), "%", 2),
    "usable_pct": Column(tr("Share that sees the satellite"), "%", 2),
    "in_data_pct": Column(tr("Share inside the data"), "%", 2),
    # Interference.
    "ci_db": Column(tr("C/I"), "dB", 2),
    "worst_beam": Column(tr("Strongest interferer")),
    "worst_db": Column(tr("Single-entry C/I"), "dB", 2),
    "i0_db": Column(tr("Interference density"), "dBW/Hz", 2),
    "dt_pct": Column(tr("Noise rise ΔT/T"), "%", 2),
    "uplink_db": Column(tr("Uplink C/I"), "dB", 2),
    "total_db": Column(tr("C/I of both links"), "dB", 2),
    # Limits.
    "pfd_db": Column(tr("PFD in the reference bandwidth"), "dBW/m2", 2),
    "limit_db": Column(tr("Limit in the reference bandwidth"), "dBW/m2", 2),
    "over_pct": Column(tr("Share of the area over the limit"), "%", 2),
    "ref_khz": Column(tr("Reference bandwidth"), "kHz"),
    "source": Column(tr("Source of the limit")),
    "worst_lon": Column(tr("Longitude of the worst place"), tr("degrees east"), 2),
    "worst_lat": Column(tr("Latitude of the worst place"), tr("degrees north"), 2),
    "assured_db": Column(tr("Margin with the gain held at the data's edge"), "dB", 2),
    "max_eirp": Column(tr("Highest peak EIRP that complies"), "dBW", 2),
    "max_peak_db": Column(tr("Highest peak that complies, in the beam's unit"), "", 2),
    "epfd_db": Column(tr("EPFD"), "dBW/m2", 2),
    "epfd_max": Column(tr("Highest EPFD"), "dBW/m2", 2),
    "max_time_s": Column(tr("Time of the highest EPFD"), "s", 1),
    "max_utc": Column(tr("Time of the highest EPFD"), "UTC"),
    "limit_name": Column(tr("Limit")),
    "active_pct": Column(tr("Time with an active satellite"), "%", 2),
    # Link budgets.
    "cn_clear": Column(tr("Clear-sky C/N"), "dB", 2),
    "cn_db": Column(tr("C/N in the fade, with any interference"), "dB", 2),
    "rain_db": Column(tr("Rain attenuation"), "dB", 2),
    "atmos_db": Column(tr("Total attenuation"), "dB", 2),
    "avail_pct": Column(tr("Availability"), "%", 4),
    "dish_m": Column(tr("Smallest dish"), "m", 2),
    "modcod": Column(tr("Best mode")),
    "req_db": Column(tr("Required C/N"), "dB", 2),
    "fade_db": Column(tr("Total attenuation"), "dB", 2),
    "basis": Column(tr("Models used")),
    "mbps": Column(tr("Throughput"), "Mbit/s", 1),
    "power_w": Column(tr("Transmit power needed"), "W", 2),
    # Slots.
    "sat_lon": Column(tr("Satellite longitude"), tr("degrees east"), 2),
    "min_elev": Column(tr("Lowest elevation"), "degrees", 2),
    "area_deg2": Column(tr("Area of the beam"), tr("square degrees"), 3),
}
_OF_BEAMS = {  # these are the beam itself, and users edit them
    "sat_lon": Column(tr("Satellite longitude"), tr("degrees east")),
    "edge_db": Column(tr("Level of the outline"), tr("dB from the peak")),
    "power_dbw": Column(tr("Power into the antenna"), "dBW"),
    **{
        name: Column(label, unit, _EDITABLE_DECIMALS, True)
        for name, label, unit in (
            ("bore_lon", tr("Boresight longitude"), tr("degrees east")),
            ("bore_lat", tr("Boresight latitude"), tr("degrees north")),
            ("peak_db", tr("Peak level"), tr("in the beam's unit")),
            ("major_deg", tr("Major axis"), "degrees"),
            ("minor_deg", tr("Minor axis"), "degrees"),
            ("orient_deg", tr("Orientation"), "degrees"),
        )
    },
}
_AS_FILED = {"level_db": tr("Level"), "peak_db": tr("Peak level")}
_OF_MARGINS = {"area_km2": Column(tr("Area over the limit"), "km2", 1)}
_OF_THE_QUANTITY = {  # by the start of a name
    "gain": "{}",
    "level": tr("{} level"),
    "min": tr("{}, minimum"),
    "mean": tr("{}, mean"),
    "max": tr("{}, maximum"),
}


def heading(label: str, unit: str) -> str:
    return capitalised(label) + (f" ({unit})".replace("m2", "m\u00b2") if unit else "")


def decimals_of(unit: str) -> int:
    return 3 if unit == "%" else 2  # an availability is read in nines


def described(fields: QgsFields, columns: Mapping[str, type], meaning: Meaning | None) -> QgsFields:
    """With an alias and an editor for the last fields, which were made for `columns`."""
    out, names = QgsFields(), [""] * (len(fields) - len(columns)) + list(columns)
    for field, name in zip(map(QgsField, fields), names, strict=True):
        if name and meaning is not None:  # without one, they are the user's own columns
            column = _column(name, meaning)
            number = field.name().removeprefix(name).replace("_", " ")  # if its name was taken
            field.setAlias(heading(column.label + number, column.unit))
            if column.decimals is not None and columns[name] is float:
                config = {"Precision": column.decimals, "AllowNull": True, "Style": "SpinBox"}
                config[_COMPUTED] = not column.editable
                field.setEditorWidgetSetup(QgsEditorWidgetSetup("Range", config))
        out.append(field)
    return out


def show(layer: QgsVectorLayer, fields: QgsFields) -> None:
    """Give an empty memory layer these fields, with their aliases and editors."""
    layer.dataProvider().addAttributes([new_field(field.name(), str) for field in fields])
    layer.updateFields()
    form = layer.editFormConfig()
    for index, field in enumerate(fields):
        setup = field.editorWidgetSetup()
        layer.setFieldAlias(index, field.alias())
        if _COMPUTED in setup.config():
            layer.setEditorWidgetSetup(index, setup)
            form.setReadOnly(index, bool(setup.config()[_COMPUTED]))  # or it would save it rounded
    layer.setEditFormConfig(form)
    table = layer.attributeTableConfig()
    for index, field in enumerate(fields):
        if len(field.alias()) > _FITTING_CHARACTERS:
            table.setColumnWidth(index, _PIXELS_A_CHARACTER * (len(field.alias()) + 1))
    layer.setAttributeTableConfig(table)


def _column(name: str, meaning: Meaning) -> Column:
    stem, _, ending = name.rpartition("_")
    own = _OF_BEAMS if meaning.kind == "beams" else {}
    own = _OF_MARGINS if meaning.field == "margin_db" else own
    known = own.get(name) or _COLUMNS.get(name)
    if meaning.title and stem in _OF_THE_QUANTITY and meaning.field.endswith(f"_{ending}"):
        decimals = None if stem == "level" else decimals_of(meaning.unit)
        return Column(_OF_THE_QUANTITY[stem].format(meaning.title), meaning.unit, decimals)
    if name == meaning.field and name in _AS_FILED:
        return Column(_AS_FILED[name], meaning.unit)
    if known:
        return known
    if share := re.fullmatch(r"epfd_(\d+(_\d+)?)", name):
        label = tr("EPFD not exceeded for {} % of the time").format(share[1].replace("_", "."))
        return Column(label, "dBW/m2", 2)
    if meaning.title and name == meaning.field:
        return Column(meaning.title, meaning.unit, decimals_of(meaning.unit))
    if stem and ending in _UNITS:
        return Column(stem.replace("_", " "), *_UNITS[ending])
    return Column(name.replace("_", " "), "", 3)
