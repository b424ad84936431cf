"""What `ga` and `memetic` share: the objective as arrays, random numbers, and how a search begins."""
