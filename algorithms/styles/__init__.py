"""Styles and metadata for results. `Run` applies them as it finishes, so no algorithm has to."""

from ._results import style_results
from ._storing import forget
from ._subjects import Subject

__all__ = ["Subject", "forget", "style_results"]
