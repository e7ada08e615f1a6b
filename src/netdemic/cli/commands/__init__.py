"""One file for each command. They load the library only when they run."""
