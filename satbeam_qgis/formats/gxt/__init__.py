"""The ITU's GXT files."""
