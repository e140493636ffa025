"""Many instances, each in a process of its own, with results that outlast any failure."""
