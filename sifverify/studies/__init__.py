"""Questions put to the pipeline."""
