"""Models of groups, correlated degrees, weights and triangles."""
