"""The minimum elliptical beam."""
