# A job array, for clusters where small jobs start sooner than one large allocation.
defaults:
  - slurm
  - _self_

mode: array
nodes: 10
