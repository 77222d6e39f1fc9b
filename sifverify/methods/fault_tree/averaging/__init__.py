"""Time: how events age, and the points at which the mission is averaged."""
