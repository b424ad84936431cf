"""The genetic algorithm with double strings of Kato and Sakawa (GADSCRRSU).

An individual is a *double string*: an order of the variables, and a value, or gene, for each. A decoder takes
the genes in that order and keeps those that fit, so every individual stands for a valid point. The first
genes and the mutations are drawn around the solution of the continuous relaxation.

`search` sets it up and `evolution` is the generation loop, which calls `decoding` and `operators`.
"""
