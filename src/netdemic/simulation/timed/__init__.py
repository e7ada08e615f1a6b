"""Exact simulation on timed contacts, where nothing but the infection changes anything."""
