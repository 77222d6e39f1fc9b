"""Spreadsheets to project data: files to cells, cells to tables, tables to a project."""
