"""Algorithms that read and write other programs' files."""

from .export_gxt import ExportGxt as ExportGxt
from .export_kml import ExportKml as ExportKml
from .export_map import ExportMap as ExportMap
from .import_grasp import ImportGrasp as ImportGrasp
from .import_gxt import ImportGxt as ImportGxt
from .import_kml import ImportKml as ImportKml
from .import_table import ImportTable as ImportTable
