"""Nematian's piecewise linear approximation."""
