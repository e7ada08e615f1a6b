"""The engine for fixed networks, lasting immunity and constant rates."""
