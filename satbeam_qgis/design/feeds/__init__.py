"""From a service area to an array of feeds."""
