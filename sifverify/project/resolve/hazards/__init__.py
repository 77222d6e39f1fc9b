"""Hazards and their safeguards, from their tables."""
