"""From the engine's results to a run's outputs."""
