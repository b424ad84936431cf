# @package instances.fuzzy_knapsack
generator: fuzzy_knapsack
