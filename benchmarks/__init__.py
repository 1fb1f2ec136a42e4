"""Speed and memory, each measured beside its baseline. `scripts/benchmark` runs them."""
