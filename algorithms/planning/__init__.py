"""Algorithms that plan a system: its spots, its slot, and its tolerances."""

from .spot_beams import SpotBeams as SpotBeams
