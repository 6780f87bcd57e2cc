"""What can stand as an algorithm: each is a callable of (settings, case, seed, budget)."""
