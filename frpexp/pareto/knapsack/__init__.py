"""The front of two linear objectives over integer variables with one row, by the two-phase method."""
