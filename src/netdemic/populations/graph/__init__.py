"""The arrays behind a `Network`."""
