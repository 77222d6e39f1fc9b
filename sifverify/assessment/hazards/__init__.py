"""Layer of protection analysis."""
