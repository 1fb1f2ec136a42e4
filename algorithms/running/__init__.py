"""One run of an algorithm: its parameters, and its outputs."""
