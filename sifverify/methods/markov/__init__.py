"""Multi-phase Markov chains, one for each group, combined at each instant and then averaged."""
