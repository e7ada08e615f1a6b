"""Files of contacts and of degrees."""

from netdemic.io.networks import read_network

__all__ = ["read_network"]
