"""What the two one-machine models share: their file, their items, and a bound on cost."""
