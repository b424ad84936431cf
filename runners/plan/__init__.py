"""From an experiment to the grid of its runs."""
