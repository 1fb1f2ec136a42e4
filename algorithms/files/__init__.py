"""Algorithms that read and write other programs' files."""

from ..base import Algorithm
from .export_gxt import ExportGxt
from .import_grasp import ImportGrasp
from .import_gxt import ImportGxt
from .import_kml import ImportKml
from .import_table import ImportTable

ALGORITHMS: list[type[Algorithm]] = [
    ImportGxt,
    ExportGxt,
    ImportKml,
    ImportGrasp,
    ImportTable,
]
