"""Algorithms for link budgets."""
