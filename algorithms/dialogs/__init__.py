"""Parameter definitions. QGIS loads them as it starts, so they import nothing heavy."""
