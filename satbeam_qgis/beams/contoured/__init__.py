"""Beams that are given by their contours: shaped and polygon beams."""
