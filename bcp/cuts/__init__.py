"""Cutting planes, one file a family. The separation loops are compiled by numba on first use."""
