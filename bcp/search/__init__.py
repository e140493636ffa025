"""The tree, the incumbent, limits, progress and statistics, for any relaxation."""
