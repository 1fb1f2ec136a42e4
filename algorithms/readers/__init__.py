"""From a run's parameters to the engine's values."""
