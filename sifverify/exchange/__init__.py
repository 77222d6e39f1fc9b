"""Files for other programs: pipelines, spreadsheets and fault-tree engines."""
