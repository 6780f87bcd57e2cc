"""A whole study as report blocks."""
