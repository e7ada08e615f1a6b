"""Open the results that were saved as JSON."""
