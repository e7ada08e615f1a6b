"""From the settings to the library's objects, one file for each noun."""
