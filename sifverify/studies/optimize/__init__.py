"""How seldom a function may be tested, and what would make it pass."""
