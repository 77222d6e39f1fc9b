"""Results as tables and sentences, for any medium."""
