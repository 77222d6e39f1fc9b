"""The report as PDF/A-3."""
