"""Figures, tables and the PDF. Nothing here computes a statistic."""
