"""Example files, made by `generator`. `python -m bcp.examples.generator` writes them again."""

from pathlib import Path

__all__ = ["DELIVERIES", "DEMO"]

DEMO = Path(__file__).with_name("demo.txt")
DELIVERIES = Path(__file__).with_name("deliveries.csv")
