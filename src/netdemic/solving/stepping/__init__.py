"""Move differential equations forward in time, whatever the model."""
