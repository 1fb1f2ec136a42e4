"""A map of beams on a page: composed as plain values, then painted by matplotlib or by QGIS."""
