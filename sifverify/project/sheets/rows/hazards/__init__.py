"""Hazards and safeguards, from the sheets that `export` writes and from LOPA worksheets."""
