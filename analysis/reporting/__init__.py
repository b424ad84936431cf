"""The report: what its sections say, and writing it to a folder or a terminal."""
