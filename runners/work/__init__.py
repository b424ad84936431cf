"""Doing runs on one core, under hard limits. Nothing here knows of Ray."""
