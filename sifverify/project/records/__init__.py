"""Operating records, from the exports of a maintenance system to one table."""
