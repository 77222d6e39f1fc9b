"""The exact, time-dependent fault tree: the method that decides unless a project names another."""
