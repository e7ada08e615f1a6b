"""Files of contacts and of degrees."""
