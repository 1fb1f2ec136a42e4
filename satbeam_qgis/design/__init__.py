"""Finding the beam that suits a service area."""
