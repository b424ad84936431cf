"""Outside solvers, each a function from a scaled `Subproblem` to an `Outcome` that is not yet checked."""
