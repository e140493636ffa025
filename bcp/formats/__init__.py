"""Reads instances and solutions, and writes results."""
