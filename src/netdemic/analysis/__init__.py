"""Thresholds, final sizes and checks that need no whole curve."""
