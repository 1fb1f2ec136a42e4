"""A lowest envelope is made for coverage. As a source of interference, it flatters."""

from collections.abc import Iterable

from ...beams.base import Beam
from ...beams.envelope.beam import EnvelopeBeam
from ...errors import listed


def understated(beams: Iterable[Beam], what: str) -> str:
    """A message that names the lowest envelopes among the beams. Empty if there is none."""
    names = [f"'{b.name}'" for b in beams if isinstance(b, EnvelopeBeam) and b.bound == "lowest"]
    return (
        f"Beam {listed(list(dict.fromkeys(names)))} is a lowest envelope, so the real {what} is "
        "higher than it would show. Make the envelope again with BOUND set to highest."
    ) * bool(names)
