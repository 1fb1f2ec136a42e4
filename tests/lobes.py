"""Checks for beams with sidelobes and nulls."""

import numpy as np
import shapely

from satbeam_qgis.studies.gain.outlines import trace_contours


def contour_faults(beam, levels_db, reach_deg):
    """For each level: the worst error along its lines in dB, and points on the wrong side."""
    spread = np.random.default_rng(1).uniform(-reach_deg, reach_deg, (2, 3000))
    pitch, roll = beam.boresight.to_view(*spread)
    seen = beam.satellite.inside_limb_deg(pitch, roll) > 0.01
    gain, places = beam.gain_db(pitch[seen], roll[seen]), shapely.points(pitch[seen], roll[seen])
    faults = []
    for contour in trace_contours(beam, levels_db, space="view"):
        xy, line = shapely.get_coordinates(shapely.get_parts(contour.lines), return_index=True)
        along = np.vstack([xy, ((xy[1:] + xy[:-1]) / 2)[line[1:] == line[:-1]]])
        shapely.prepare(contour.area)
        wrong = shapely.intersects(contour.area, places) != (gain >= contour.level_db)
        clear = np.abs(gain - contour.level_db) > 0.02
        error_db = np.abs(beam.gain_db(*along.T) - contour.level_db).max()
        faults.append((error_db, (wrong & clear).sum()))
    assert len(faults) == len(levels_db)
    return np.array(faults)
