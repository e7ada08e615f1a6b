"""What every engine is built from: its job, its start, courses of infection and their counts."""
