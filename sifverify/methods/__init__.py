"""Model to numbers. Pure, and over arrays of draws. Knows no SIL."""
