"""What a run depends on, which tells whether a stored run still holds."""
