"""Tuning a method's parameters.

`search` (with `race`, `proposals` and `surrogate`) decides which setting runs on which instance, and knows
nothing of Ray, the journal or the budget. `rounds` turns its requests into ordinary runs for the driver.
"""
