"""Our best heuristic: a steady-state genetic algorithm with local search, on a core of unit steps."""
