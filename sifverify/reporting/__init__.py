"""Results to terminal, JSON, tables, charts, HTML and PDF. Calculates nothing."""
