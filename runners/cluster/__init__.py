"""Ray and Slurm: starting nodes, and keeping a worker on every core."""
