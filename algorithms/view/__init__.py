"""Algorithms for the satellite's view."""

from .from_view import FromView
from .to_view import ToView

ALGORITHMS = [
    ToView,
    FromView,
]
