"""Carrying out runs, here or on a cluster, and keeping their outcomes."""
