"""The names that a pfd check offers. This module imports nothing, so that dialogs can use it."""

REGIONS = ("any", "1", "2", "3")  # the ITU's
