"""Engines that make events in order of time."""
