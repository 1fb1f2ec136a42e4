"""Algorithms for the satellite's view."""
