"""The resolved function: frozen devices, groups and settings, in hours. Knows no file."""
