"""The particle filter on the exact simulator."""
