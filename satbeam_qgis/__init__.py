"""SatBeam: geostationary satellite beams, with no QGIS in it.

The names in `__all__` are the public interface. They load on first use, because QGIS imports this
package as it starts, and may have neither geopandas nor rasterio.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .beams.base import Beam
    from .beams.reflector import Reflector
    from .errors import SatBeamError
    from .geometry.satellite import Satellite
    from .interference.dish import Dish
    from .reporting import SatBeamWarning
    from .scripting.analysis import coverage, gain_at_points, gain_contours, write_beam_report
    from .scripting.beam_frames import beam_frame, read_beams, write_beams
    from .scripting.files import (
        contour_repairs,
        export_gxt,
        import_grasp,
        import_gxt,
        import_kml,
        import_table,
    )
    from .scripting.interference import ci_at_points, ngso_interference, station_gain
    from .scripting.making import (
        circular_beam,
        elliptical_beam,
        minimum_ellipse,
        minimum_ellipses,
        multifeed_beam,
        polygon_beam,
        shaped_beam,
    )
    from .scripting.rasters import raster_to_view, write_ci_raster, write_gain_raster
    from .scripting.view import elevation_contours, from_view, graticule, look_angles, to_view

__all__ = [
    "Beam",
    "Dish",
    "Reflector",
    "SatBeamError",
    "SatBeamWarning",
    "Satellite",
    "beam_frame",
    "ci_at_points",
    "circular_beam",
    "contour_repairs",
    "coverage",
    "elevation_contours",
    "elliptical_beam",
    "export_gxt",
    "from_view",
    "gain_at_points",
    "gain_contours",
    "graticule",
    "import_grasp",
    "import_gxt",
    "import_kml",
    "import_table",
    "look_angles",
    "minimum_ellipse",
    "minimum_ellipses",
    "multifeed_beam",
    "ngso_interference",
    "polygon_beam",
    "raster_to_view",
    "read_beams",
    "shaped_beam",
    "station_gain",
    "to_view",
    "write_beam_report",
    "write_beams",
    "write_ci_raster",
    "write_gain_raster",
]

# The lightest first.
_HOMES = (
    "errors",
    "reporting",
    "geometry.satellite",
    "beams.base",
    "beams.reflector",
    "interference.dish",
    "scripting.beam_frames",
    "scripting.view",
    "scripting.making",
    "scripting.analysis",
    "scripting.files",
    "scripting.interference",
    "scripting.rasters",
)


def __getattr__(name: str) -> Any:
    for home in _HOMES if name in __all__ else ():
        module = import_module(f".{home}", __name__)
        value = getattr(module, name, None)
        if getattr(value, "__module__", None) == module.__name__:
            return value
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
