"""Records of contacts with their times."""
