"""What spreads: tables of states, and how long each lasts."""
