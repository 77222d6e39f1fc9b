"""What the columns and texts of a table mean, and whether those that are not read matter."""
