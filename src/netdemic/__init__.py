"""Epidemics on contact networks."""
