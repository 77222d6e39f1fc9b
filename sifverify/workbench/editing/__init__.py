"""Changes to project files that leave all else in them as it is."""
