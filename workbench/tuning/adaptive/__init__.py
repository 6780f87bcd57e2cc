"""The adaptive tuner: a model-based search that races configurations over instances."""
