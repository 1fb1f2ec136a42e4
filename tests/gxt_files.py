"""GXT text for tests. Only `beams_of` uses the reader under test."""

import re

import numpy as np
from common import circle, heard

from satbeam_qgis.formats.gxt.beams import gxt_beams
from satbeam_qgis.formats.gxt.document import parse_gxt
from satbeam_qgis.geometry.satellite import Satellite

SAT = Satellite(10)


def ground(xy, satellite=SAT):
    return np.column_stack(satellite.to_earth(*np.transpose(xy)))


def ring(radius_deg, centre=(0, 0), count=24):
    return ground(circle(radius_deg, centre, count))


def numbered(points):
    lines = [f"p{i}={x:.4f};{y:.4f}" for i, (x, y) in enumerate(points, 1)]
    return [f"n_point={len(points)}", *lines]


def diagram(peaks=(40,), levels=(-2, -4), contours=None, **header):
    """By default, rings of 1, 2, ... degrees round the sub-satellite point."""
    if contours is None:
        contours = [(level, ring(i)) for i, level in enumerate(levels, 1)]
    header = {"beam_id": "B", "emi_rcp": "E", "polar_disc": "C", "reason": "C", **header}
    lines = ["[COHeader]", *(f"{key}={value}" for key, value in header.items())]
    lines += [f"n_bore={len(peaks)}", f"n_cont={len(contours)}"]
    for index, peak in enumerate(peaks, 1):
        level, x, y = peak if isinstance(peak, tuple) else (peak, 10, 0)
        lines += [f"[B{index}]", *[f"gain={level}"] * (level is not None), f"p={x:.4f};{y:.4f}"]
    for index, (level, points) in enumerate(contours, 1):
        lines += [f"[C{index}]", f"gain={level:.2f}", *numbered(points)]
    return lines


def service_area(points, discrete="N"):
    head = ["[SAHeader]", "beam_id=B", "srv_area=A", "n_rgn=1"]
    return [*head, "[SR1]", "rgn_name=Isles", f"discrete={discrete}", *numbered(points)]


def gxt(*diagrams):
    head = ["[FormatInfo]", "format_ver=2", "[GeoMain]", "ntc_id=7", "adm=F", "sat_name=ÉTOILE"]
    head += ["long_nom=10.00", f"n_diag={len(diagrams)}"]
    return "\n".join(head + [line for own in diagrams for line in own]) + "\n"


def crowded():
    """The size of the largest known filing: 93 boresights, 738 contours and 28,000 points."""
    centres = [(1.1 * (i % 10 - 4.5), 1.1 * (i // 10 - 4.5)) for i in range(93)]
    contours = [
        (-2 * k, ring(0.18 * k**0.5, centre, 37))
        for index, centre in enumerate(centres)
        for k in range(1 + (index >= 87), 9)
    ]
    peaks = [(45 - 3 * (i >= 87), *ground([centre])[0]) for i, centre in enumerate(centres)]
    return gxt(diagram(peaks, contours=contours))


def filed(text, letter):
    """The gain and the points of each [B...] or [C...] section."""
    sections = re.findall(rf"(?m)^\[{letter}\d+\]([^\[]*)", text)
    return [
        (
            float(re.search(r"gain=(\S+)", section)[1]),
            np.array(re.findall(r"(?im)^p\d*=(\S+);(\S+)", section), float),
        )
        for section in sections
    ]


def beams_of(text, **options):
    with heard() as messages:
        parsed = parse_gxt(text)
        return gxt_beams(parsed, Satellite(parsed.sat_lon_deg), **options), " ".join(messages)


PLAIN = gxt(diagram())
