"""Algorithms that use a beam."""
