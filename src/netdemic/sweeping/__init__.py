"""A grid of settings, solved or simulated into one table."""
