"""The report on a tuning: its verdict on the test instances, and what the search found on the others."""
