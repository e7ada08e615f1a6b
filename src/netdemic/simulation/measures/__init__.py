"""Exact simulation under measures: one engine, and a file for the reactions of each measure."""
