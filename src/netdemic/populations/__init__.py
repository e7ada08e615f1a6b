"""Who meets whom: real networks, and descriptions of large random populations."""
