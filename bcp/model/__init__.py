"""Instances and routes in the user's units, and their translation to the integer problem."""
