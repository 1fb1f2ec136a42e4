"""Lattices of spot beams: where they go, and which colour each has."""
