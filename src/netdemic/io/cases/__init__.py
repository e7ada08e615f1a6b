"""Case counts over time, from a table of counts or a line list."""
