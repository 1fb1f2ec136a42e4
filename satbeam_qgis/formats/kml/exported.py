"""What a file from Export KML says of its beams, beyond what any footprint does.

Users store these files, so the keys of their extended data are a format.
"""

import html
from dataclasses import dataclass

from ...beams.base import Beam
from ...beams.contoured.base import ContouredBeam
from ...beams.contoured.shaped import ShapedBeam
from ...choices import QUANTITIES, UNITS
from ...errors import SatBeamError, about, check_choice
from ...geometry.satellite import Satellite
from ..level_labels import stated_levels
from ..text import number
from .descriptions import without_markup
from .document import Placemark
from .levels import Level

ROLE = "satbeam_role"  # contour, extrapolated, peak or label
GAINS = ("relative", "absolute", "eirp")  # the quantities whose contours define a beam
_ROUNDING_DB = 0.0051  # of a level in a name


@dataclass(frozen=True)
class Origin:
    """The beam that a folder was written from."""

    name: str
    satellite: Satellite
    unit: str  # of its peak
    levels_are: str
    power_dbw: float | None
    interpolation: str  # empty unless it was a shaped beam
    estimated: tuple[str, ...]  # as a contoured beam has it


def beam_data(beam: Beam, quantity: str, unit: str) -> dict[str, object]:
    """For each of a beam's contours and peaks. `unit` is the quantity's."""
    satellite, kept = beam.satellite, quantity != "eirp" and beam.power_dbw is not None
    estimated = beam.estimated if isinstance(beam, ContouredBeam) else ()
    return {
        "beam": beam.name,
        "quantity": quantity,
        "peak_unit": beam.unit if quantity == "relative" else unit,
        **({"power_dbw": beam.power_dbw} if kept else {}),
        **({"interpolation": beam.interpolation} if isinstance(beam, ShapedBeam) else {}),
        **({"estimated": " ".join(estimated)} if estimated else {}),
        "sat_lon": satellite.lon_deg,
        "sat_lat": satellite.lat_deg,
        "orbit_km": satellite.orbit_radius_km,
        "earth": satellite.earth,
    }


def origin_of(mark: Placemark) -> Origin:
    """A folder that was renamed in Google Earth gives its new name."""
    with about(mark.label[0].upper() + mark.label[1:]):
        data = _Values(mark.data)
        check_choice("Its quantity", data["quantity"], QUANTITIES)
        if data["quantity"] not in GAINS:
            what = "power flux density" if data["quantity"] == "pfd" else "cross-polar gain"
            raise SatBeamError(
                f"It is a contour of {what}, from which no beam can be made. Export the beam "
                "again as relative gain, absolute gain or EIRP."
            )
        check_choice("Its peak_unit", data["peak_unit"], UNITS)
        name, folder = html.unescape(data["beam"]), mark.folders[-1].name
        lon_deg, lat_deg, radius_km = (number(data[k]) for k in ("sat_lon", "sat_lat", "orbit_km"))
        return Origin(
            name if folder in ("", without_markup(name)) else folder,
            Satellite(lon_deg, lat_deg, radius_km, data["earth"]),
            data["peak_unit"],
            "relative" if data["quantity"] == "relative" else "absolute",
            number(data["power_dbw"]) if "power_dbw" in data else None,
            data.get("interpolation", ""),
            tuple(data.get("estimated", "").split()),
        )


def exported_level(mark: Placemark) -> Level | None:
    """The data has more digits than the name. A name that was changed to another level wins."""
    named = stated_levels(mark.name, of_peaks=True)
    with about(mark.label[0].upper() + mark.label[1:]):
        stored = [number(mark.data["level"])] if ROLE in mark.data and "level" in mark.data else []
    if len(named) == 1 and not (stored and abs(named[0] - stored[0]) < _ROUNDING_DB):
        return Level(named[0], mark.name)
    return Level(stored[0], "") if stored else None


class _Values(dict[str, str]):
    def __missing__(self, key: str) -> str:
        raise SatBeamError(f"Its extended data has lost the value '{key}'. Export the beam again.")
