# @package instances.integer_knapsack
generator: integer_knapsack
