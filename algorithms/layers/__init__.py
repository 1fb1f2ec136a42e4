"""Reading and writing layers and files through QGIS and GDAL."""
