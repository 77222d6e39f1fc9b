"""Quantities: how people write them, and how they are shown."""
