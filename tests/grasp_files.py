"""GRASP files of a field that is known in closed form, written from the format's definitions."""

import numpy as np
from common import beam_angles_deg
from scipy.special import jv

SAT_LON, BORE = 10, (12, 42)
PEAK_DBI = 40.0
TILT = (0.006, 0.003)  # the u and v of the peak
# IGRID: XS, YS, XE, YE, NX, NY. About 4 steps a beamwidth.
GRIDS = {
    1: (-0.09, -0.078, 0.09, 0.078, 31, 27),
    4: (-5.25, -4.55, 5.25, 4.55, 31, 27),
    5: (-5.25, -4.55, 5.25, 4.55, 31, 27),
    6: (-5.25, -4.55, 5.25, 4.55, 31, 27),
    7: (0, 0, 360, 5.25, 49, 16),
    9: (-5.25, -4.55, 5.25, 4.55, 31, 27),
    10: (-5.25, -4.55, 5.25, 4.55, 31, 27),
}


def field(u, v):
    """Co- and cross-polar: an elliptical aperture with a parabolic taper, squinted off the axis."""
    a, b = 157 * (u - TILT[0]), 110 * (v - TILT[1])
    r = np.hypot(a, b) + 1e-9
    peak = 10 ** (PEAK_DBI / 20)
    return peak * 8 * jv(2, r) / r**2, peak * 2j * a * b * jv(4, r) / r**4


def uv_of(igrid, x, y):
    if igrid == 1:
        return x, y
    x, y = np.radians(x), np.radians(y)
    theta, phi = (y, x) if igrid == 7 else (np.hypot(x, y), np.arctan2(y, -x))
    return {
        4: (-np.sin(x) * np.cos(y), np.sin(y)),
        6: (-np.sin(x), np.cos(x) * np.sin(y)),
        9: (np.sin(x) * np.cos(y), np.sin(y)),
        10: (np.sin(x), np.cos(x) * np.sin(y)),
    }.get(igrid, (np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)))


def grd(igrid=1, grid=None, icomp=3, centre=(0, 0), keep=None, scales=(1,), change=None):
    """A file's text. `keep(u, v)` makes rows ragged; `change(u, v, f1, f2)` alters the field."""
    xs, ys, xe, ye, nx, ny = grid or GRIDS[igrid]
    x, y = np.meshgrid(
        xs + (xe - xs) / (nx - 1) * (centre[0] + np.arange(nx)),
        ys + (ye - ys) / (ny - 1) * (centre[1] + np.arange(ny)),
    )
    u, v = uv_of(igrid, x, y)
    f1, f2 = field(u, v)
    if icomp == 1:
        phi = np.radians(x) if igrid == 7 else np.arctan2(v, u)
        f1, f2 = f1 * np.cos(phi) + f2 * np.sin(phi), f2 * np.cos(phi) - f1 * np.sin(phi)
    if icomp == 9:
        f1, f2 = np.hypot(abs(f1), abs(f2)) + 0j, 300 + 0 * f2
    f1, f2 = change(u, v, f1, f2) if change else (f1, f2)
    lines = ["Field data in grid", "FREQUENCIES [GHz]:"]
    lines += [" ".join(f"{12 + i:.6E}" for i in range(len(scales))), "++++", "1"]
    lines += [f"{len(scales)} {icomp} 2 {igrid}", *[f"{centre[0]} {centre[1]}"] * len(scales)]
    for scale in scales:
        lines += [f"{xs} {ys} {xe} {ye}", f"{nx} {ny} {int(keep is not None)}"]
        for row in range(ny):
            columns = np.flatnonzero(keep(u[row], v[row])) if keep else np.arange(nx)
            if keep:
                lines.append(f"{columns[0] + 1 if len(columns) else 1} {len(columns)}")
            for a, b in zip(scale * f1[row, columns], scale * f2[row, columns], strict=True):
                lines.append(f" {a.real:.9E} {a.imag:.9E} {b.real:.9E} {b.imag:.9E}")
    return "\n".join(lines) + "\n"


def uv_at(lon, lat, rotation_deg=0):
    """By Earth-centred vectors, with x to the west and y to the north."""
    off_axis, bearing = np.radians(beam_angles_deg(SAT_LON, BORE, lon, lat))
    bearing = bearing - np.radians(rotation_deg)
    return -np.sin(off_axis) * np.cos(bearing), np.sin(off_axis) * np.sin(bearing)


def expected_dbi(lon, lat, rotation_deg=0):
    """Gain and cross-polar gain."""
    co, cross = np.abs(field(*uv_at(lon, lat, rotation_deg))) ** 2
    return 10 * np.log10(co + cross), 10 * np.log10(cross + 1e-30)
