"""The gain, EIRP and pfd of beams."""
