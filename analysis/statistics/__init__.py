"""From a table of runs to ranks, means and tests."""
