"""The report's picture of who meets whom, with one outbreak played through it."""
