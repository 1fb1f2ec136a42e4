"""Link budgets: forward, and solved for the dish or the availability."""
