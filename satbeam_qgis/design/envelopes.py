"""From beams and their tolerances to their envelopes."""

from collections.abc import Sequence

import numpy as np

from ..beams.base import Beam
from ..beams.envelope.beam import EnvelopeBeam
from ..beams.envelope.motion import Tolerances
from ..errors import about
from ..reporting import warn


def envelopes_of(beams: Sequence[Beam], tolerances: Tolerances, bound: str) -> list[EnvelopeBeam]:
    envelopes = []
    for beam in beams:
        with about(f"Beam '{beam.name}'"):
            envelopes.append(EnvelopeBeam.of(beam, tolerances, bound))
    aims = {(beam.satellite, *np.round(beam.bore_lonlat_deg, 6)) for beam in beams}
    shared = len(aims) > len({beam.satellite for beam in beams})
    steered = tolerances.satellite_moves and tolerances.aim == "boresight"
    if shared and (tolerances.rotation_error_deg or steered):
        warn(
            "Each beam is taken to turn about, and be steered to, its own boresight. If the beams "
            "share one antenna, they move together: add what that moves the outermost beam to "
            "POINTING_ERROR."
        )
    return envelopes
