"""Beam models, one a module, behind the protocol in `base`."""
