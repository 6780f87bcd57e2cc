"""Taguchi calibration and statistics for metaheuristics."""
