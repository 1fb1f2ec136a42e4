"""Circular shaped beams."""
