"""Common causes: the published factors, and their one expansion into events that every method reads."""
