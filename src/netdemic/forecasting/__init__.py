"""The whole job: simulate, solve, compare, and say how far the answer can be trusted."""
