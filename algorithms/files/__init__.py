"""Algorithms that read and write other programs' files."""

from .import_gxt import ImportGxt

ALGORITHMS = [
    ImportGxt,
]
