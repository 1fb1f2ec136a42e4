"""The beam models, by the name in a beam layer's `model` column."""

import importlib
from importlib.util import find_spec

from .base import Beam

MODELS: dict[str, type[Beam]] = {
    name: getattr(importlib.import_module(f".{name}", __package__), f"{name.title()}Beam")
    for name in ("shaped", "polygon", "elliptical", "circular", "multifeed", "grid")
    if find_spec(f".{name}", __package__)
}
