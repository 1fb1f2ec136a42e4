"""The quantity, and its four outputs: points, rasters, contours and figures by area."""
