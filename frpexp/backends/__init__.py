"""Solvers, between one step that prepares what they see and one that checks what they claim.

A method builds a `Subproblem` and hands it to a back end from `choice`. The way from there:

1. `tightening` and `scaling` put it in the form in which solvers' absolute tolerances do least harm.
2. A solver from `solvers/` answers. Its word is evidence, not proof.
3. `verification` keeps what holds: a point once it is repaired and rechecked; a bound on a continuous convex
   problem by its `certificates`; any other bound only inside the `trusted_range`. Where that is not enough it
   tries other routes, the last being our own `safe_branching`.
"""
