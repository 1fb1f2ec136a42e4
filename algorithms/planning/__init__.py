"""Algorithms that plan a system: its spots, its slot, and its tolerances."""

from .best_slot import BestSlot as BestSlot
from .envelope_beam import EnvelopeBeam as EnvelopeBeam
from .spot_beams import SpotBeams as SpotBeams
