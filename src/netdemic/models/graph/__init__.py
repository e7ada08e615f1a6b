"""Models with equations for every partnership of one real graph."""
