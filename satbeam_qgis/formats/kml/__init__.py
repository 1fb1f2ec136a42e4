"""KML and KMZ footprints."""
