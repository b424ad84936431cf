"""What the compiled heuristics share. Only `start` and `pacing` may be imported without loading Numba."""
