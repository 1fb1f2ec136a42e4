"""What beams put on the Earth: levels at points, on grids and as contours."""
