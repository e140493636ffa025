"""The methods for one vehicle: preprocessing, labeling, time buckets and propagation."""
