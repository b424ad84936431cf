# One allocation with Ray across its nodes: `frpexp submit EXPERIMENT cluster=slurm`.
mode: allocation    # or array: a job a node, each with its own shard of the runs
partition: null
account: null
nodes: 1
cores: 4            # on each node, one solve a core
memory: null        # on each node, as in 64GB; null leaves it to Slurm
wall_time: 1h
margin: 90s         # a job saves and requeues this long before its wall time
requeues: 100       # and at most this often
node_patience: 2min # for a node to join; the job ends when most nodes have been absent this long
setup: []           # shell lines that run first, as in [module load gcc]
options: {}         # further options of sbatch, as in {qos: long, exclusive: true}
