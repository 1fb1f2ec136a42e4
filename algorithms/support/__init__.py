"""What running algorithms share: reading and writing through QGIS. Loaded on first use."""
