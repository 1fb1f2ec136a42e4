"""GeoDataFrames and GeoTIFFs in and out. Use it through the names that `satbeam_qgis` exports."""
