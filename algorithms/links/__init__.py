"""Algorithms for link budgets."""

from .link_at_points import LinkAtPoints as LinkAtPoints
from .link_map import LinkMap as LinkMap
