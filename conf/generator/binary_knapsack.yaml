# @package instances.binary_knapsack
generator: binary_knapsack
