"""Fingerprints of code and files, which tell whether a stored run still holds."""
