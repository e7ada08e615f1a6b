"""Estimate a disease from case counts, and predict from where the outbreak stands."""
