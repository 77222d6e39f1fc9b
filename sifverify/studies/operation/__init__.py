"""The design, held against the records of a plant in service."""
