"""Gates, and the probability and frequency of each from those of its children."""
