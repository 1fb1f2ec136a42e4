"""Interference between geostationary networks."""
