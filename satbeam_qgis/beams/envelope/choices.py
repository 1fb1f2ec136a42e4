"""The names that users choose from. This module imports nothing, so dialogs can."""

BOUNDS = ("lowest", "highest")
ANTENNA_AIMS = ("boresight", "nadir")
