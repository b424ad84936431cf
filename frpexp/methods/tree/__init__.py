"""A compiled branch and bound for all-integer programs with few rows.

One tree serves every criterion. It looks for a point inside the level set just above the incumbent, and
tightens that set whenever it finds one. A node is a small dense linear program that maximises the slack
s in the level set; the node is closed when s < 0. Risks enter as cuts that are made where they are needed.
"""
