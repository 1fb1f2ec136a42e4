"""The satellite, the Earth, view axes, and clipping at the horizon and at 180 degrees."""
