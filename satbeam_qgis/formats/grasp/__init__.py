"""TICRA's GRASP grids."""
