"""What an assessor would query. docs/findings.md explains each code."""
