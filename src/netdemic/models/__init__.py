"""Deterministic models: one file of equations each, and the registry that lists them."""
