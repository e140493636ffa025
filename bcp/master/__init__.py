"""Column generation on the set-partitioning master, and the branch-cut-and-price around it."""
