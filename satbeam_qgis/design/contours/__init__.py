"""From contours as they were drawn to a beam."""
