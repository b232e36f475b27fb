"""Monte Carlo: one replication loop, its executors and its checkpoints."""
