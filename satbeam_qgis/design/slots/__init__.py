"""Choosing an orbital slot for a service area."""
