"""The Processing provider, and one thin class an algorithm.

QGIS imports these modules as it starts, so they import the engine only inside `execute`.
"""
