"""The version of the tool, and of the files it reads and writes."""

__version__ = "0.2.0"

PROJECT_FORMAT = 1
RESULTS_FORMAT = 1
