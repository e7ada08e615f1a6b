"""Draw finite networks from descriptions."""
