"""Branch-and-cut on arc and time-bucket variables."""
