"""Algorithms that plan a system: its spots, its slot, and its tolerances."""
