"""The JSON of VROOM: its problems, and its answers."""
