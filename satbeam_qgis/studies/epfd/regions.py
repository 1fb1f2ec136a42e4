"""The choices of ITU Region. This imports nothing, so that a dialog can use it."""

REGIONS = ("any", "1", "2", "3")
