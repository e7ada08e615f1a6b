"""Models of partnerships that change."""
