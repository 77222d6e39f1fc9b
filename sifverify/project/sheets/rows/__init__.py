"""A sheet cut into tables, and their rows as records."""
