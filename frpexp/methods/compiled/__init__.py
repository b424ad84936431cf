"""What every compiled search shares: how Numba is called, and vector arithmetic on rows."""
