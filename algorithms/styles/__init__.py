"""Styles and metadata for results. `Run` applies them as it finishes, so no algorithm has to."""

from .results import style_results
from .storing import forget
from .subjects import Subject

__all__ = ["Subject", "forget", "style_results"]
