# @package instances.multiobjective_knapsack
generator: multiobjective_knapsack
