"""The manual as web pages that open offline.

scripts/package.py uses `pages` and `markdown` too, so they need nothing but Python 3.9.
"""
