"""What holds for one vehicle only: precedences, and the exact labeling search."""
