"""What moved between two sets of results, and whether that is worse."""
