"""Dynamic programs for integer problems with one row.

`items` turns such a problem into a 0-1 knapsack with positive profits and weights, and `solver` solves that
by `expanding_core`, `cardinality` and `state_relaxation`. `linear_row` and `chance_row` use it on a
program, and `search` chooses between them for `exact`.

The numbers are floats. Sums of whole numbers below 2⁵³ are exact in them, and every bound that involves a
division is widened by its rounding error, so whole data are solved exactly.
"""
