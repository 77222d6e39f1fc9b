"""Data to the model: shared groups filled in, and each setting looked up."""
