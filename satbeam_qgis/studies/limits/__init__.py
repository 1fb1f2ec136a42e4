"""Limits on the power flux density that a geostationary satellite puts on the ground."""
