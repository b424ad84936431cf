"""A compiled LP-based branch and bound (Land and Doig 1960) for all-integer programs with few rows.

One tree serves every criterion. It looks for a point inside a level set, and tightens that set whenever it
finds one. A node is a small dense linear program that maximises the slack s in the level set, so the node is
pruned when s < 0. Risks enter as cutting planes, made where they are needed.

`search` chooses the levels, and `encoding` writes a program in the arrays of `state`. The compiled part is
`branching`, with the dual `simplex` method, the `cuts` and the `stack` of waiting nodes.
"""
