"""Records put together as devices, groups and functions."""
