"""The method `exact`, which proves an optimum by whichever search is quickest on the program.

`routes` says which of our compiled searches take a program, `interleaving` lets them and a general solver
take turns, and `compilation` knows which are ready. The searches are in `knapsack`, `perspective` and `tree`.
`payoff` uses it to make the goals that a problem leaves out.
"""

from frpexp.methods.exact.method import exact, prove, warm_up

__all__ = ["exact", "prove", "warm_up"]
