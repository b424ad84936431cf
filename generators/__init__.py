"""Seeded instance generators, a family a file."""
