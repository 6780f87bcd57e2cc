"""One machine that makes one lot of each item in every cycle."""
