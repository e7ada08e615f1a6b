"""Answers from the models: curves, thresholds, final sizes, closures and coverage."""
