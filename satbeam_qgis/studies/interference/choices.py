"""The names that interference studies offer. This module imports nothing, so dialogs can use it."""

DOWNLINK_QUANTITIES = ("ci", "noise-rise")
TRANSMIT_PATTERNS = ("s465", "s580", "bo1443", "bo1213", "s1428")
