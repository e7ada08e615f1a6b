"""The master equation, which assumes nothing."""
