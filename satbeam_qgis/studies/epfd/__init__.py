"""Interference from non-geostationary satellites."""
