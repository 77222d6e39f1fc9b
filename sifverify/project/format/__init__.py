"""What a project file may hold: every key, and the problems that break its rules."""
