"""What the methods that are compiled with Numba share."""
