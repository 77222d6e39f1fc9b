"""A stochastic Petri net with predicates, simulated over arrays of histories."""
