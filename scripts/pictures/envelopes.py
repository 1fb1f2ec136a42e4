"""The two envelopes of Italy's minimum ellipse, and a cut through those of a dish."""

import numpy as np
import shapely
from matplotlib.figure import Figure

from satbeam_qgis.beams.envelope.beam import EnvelopeBeam
from satbeam_qgis.beams.envelope.motion import Tolerances
from satbeam_qgis.design.circular import circular_beam
from satbeam_qgis.design.ellipse.fit import fit_ellipse
from satbeam_qgis.design.ellipse.margin import Limits
from satbeam_qgis.geometry.satellite import Satellite
from scripts.countries import country


def _with_envelopes(beam):
    yield beam, {"color": "black", "label": "No errors", "linewidth": 0.8}
    for bound, colour in (("lowest", "#0072b2"), ("highest", "#d55e00")):
        envelope = EnvelopeBeam.of(beam, Tolerances(0.1, 1), bound)
        yield envelope, {"color": colour, "label": bound.capitalize()}


def draw(path):
    figure, satellite = Figure(figsize=(9, 3.8), layout="constrained"), Satellite(13)
    ground, cut = figure.subplots(1, 2)
    italy, labels = country("Italy")
    for part in shapely.get_parts(italy):
        ground.fill(*shapely.get_coordinates(part.exterior).T, color="0.8")
    for beam, pen in _with_envelopes(fit_ellipse(italy, labels, satellite, Limits()).beam):
        ring = beam.outline(-3)
        ground.plot(*satellite.to_earth(*np.vstack([ring, ring[:1]]).T), **pen)
    ground.set(xlabel="Longitude", ylabel="Latitude", aspect=1.3, title="The -3 dB contour")
    aim = {"satellite": satellite, "bore_lon_deg": 13, "bore_lat_deg": 0}
    pitch = np.linspace(0, 2.5, 600)
    for beam, pen in _with_envelopes(circular_beam(**aim, diameter_m=1, frequency_ghz=20).beam):
        cut.plot(pitch, beam.gain_db(pitch, 0 * pitch), **pen)
    cut.set(xlabel="Angle off the axis (degrees)", ylabel="Gain (dB)", ylim=(-40, 1))
    cut.set_title("A 1 m dish at 20 GHz")
    cut.legend(fontsize=8)
    cut.grid(alpha=0.3)
    figure.savefig(path, dpi=85)
