"""The records of results.json, and how they are written and read."""
