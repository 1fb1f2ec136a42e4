"""Algorithms for interference."""
