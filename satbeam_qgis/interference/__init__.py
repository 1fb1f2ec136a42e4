"""Earth-station patterns, C/I between geostationary networks, and non-geostationary epfd."""
