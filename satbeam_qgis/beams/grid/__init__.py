"""Beams that are given on a grid of directions."""
