"""Graph files, one format each."""
