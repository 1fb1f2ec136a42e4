"""Beams of a reflector with many feeds."""
