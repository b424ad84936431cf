"""A memetic algorithm: the genetic algorithm of Chu and Beasley (1998), with a tabu search on each child.

It works in rounds. Each round linearises the program (`duals`), and takes as its *core* the few changes to
the best point that have the smallest reduced costs (`steps`, `core`). A point of the core is a bit string
that says which of those *steps* are taken. A fresh population of such strings is then evolved (`breeding`):
each child is repaired greedily (`moves`) and improved by `tabu_search`. `schedule` makes the rounds larger
when they stop finding better points.
"""
