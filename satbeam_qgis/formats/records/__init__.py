"""The rows of SatBeam's own layers."""
