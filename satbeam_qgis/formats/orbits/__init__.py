"""Orbital elements: two-line element sets (TLE) and orbit mean-elements messages (OMM)."""
