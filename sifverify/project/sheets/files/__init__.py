"""CSV and XLSX files as sheets of cells."""
