"""The tables and sentences that only the report has."""
