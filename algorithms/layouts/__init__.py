"""A map's page in QGIS's own terms: a print layout to edit, and lettering by Qt."""
