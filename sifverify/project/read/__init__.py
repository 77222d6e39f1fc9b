"""Bytes to data, with the place of every value."""
