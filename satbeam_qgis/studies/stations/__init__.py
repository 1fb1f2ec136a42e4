"""Earth stations' dishes, and where they point."""
