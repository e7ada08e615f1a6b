"""What people do about an outbreak. A measure is data; `simulation.measures` acts it out."""
