"""SatBeam's engine: geostationary satellite beams, with no QGIS in it."""
