"""Solvers behind one interface: a function from a Subproblem and Settings to an Outcome."""
