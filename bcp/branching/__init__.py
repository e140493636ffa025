"""Branching rules, one file each, and the choice among their candidates."""
