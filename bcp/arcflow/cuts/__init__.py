"""The cuts of the arc formulations, one file for each family."""
