"""Files to model, with the place of every problem."""
