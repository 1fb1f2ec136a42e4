"""What needs the QGIS window. A headless run never imports this package."""
