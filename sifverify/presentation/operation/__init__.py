"""A review, a what-if and a schedule as tables and sentences, for any medium."""
