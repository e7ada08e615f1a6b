"""Deterministic models: one file of equations each, and one driver for all."""
