"""The lowest or highest gain of any beam under its pointing and orbit errors."""
