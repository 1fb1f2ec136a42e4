"""Algorithms that make a beam."""
