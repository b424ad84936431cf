"""Branch and bound for continuous variables with on-off switches and one risk, such as sparse portfolios.

Each variable x has a 0-1 switch y, and is 0 when that is off. The covariance is split into a diagonal D and
a positive semidefinite rest R, and each Dⱼxⱼ² is replaced by its perspective Dⱼxⱼ²/yⱼ (Frangioni and Gentile
2006). That changes nothing where y is whole, and is much larger where y is fractional.

`switches` finds this structure in a program, `relaxation` bounds one node, `branching` is the compiled
search, and `search` raises the level from one incumbent to the next.
"""
