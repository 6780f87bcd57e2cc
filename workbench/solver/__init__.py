"""Metaheuristics over a box of real and whole-number variables."""
