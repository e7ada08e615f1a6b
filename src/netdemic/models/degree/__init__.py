"""Models that know people by their degrees: the paper's six, and the mean field."""
