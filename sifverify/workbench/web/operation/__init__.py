"""The plant in service: the pages of its review, of a what-if and of its schedule."""
