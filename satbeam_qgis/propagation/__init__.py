"""What the atmosphere does to a path from the ground to a satellite. It knows no beams."""
