"""What a file's name says: the instance, its class, and its place in a table."""

import re
from pathlib import PurePath

_CLASSES = (
    r"((?:C|R|RC)[12])\d\d",  # Solomon: R101 is in R1
    r"((?:C|R|RC)[12]_\d+)_\d+",  # Gehring and Homberger: R1_2_1 is in R1_2
    r"([A-Z]+)-n\d+-k\d+",  # CVRPLIB: X-n101-k25 is in X
)


def instance_name(file: PurePath) -> str:
    """The stem. Digits after the last dot are no suffix: rc201.0 and rc201.1 are two instances."""
    return file.name if file.suffix[1:].isdigit() else file.stem


def class_name(file: PurePath) -> str:
    """The published class that the name shows, or else the folder's name."""
    for pattern in _CLASSES:
        if match := re.fullmatch(pattern, instance_name(file), re.IGNORECASE):
            return match[1].upper()
    return file.parent.name


def natural_order(name: str) -> list[str | int]:
    """A sort key that puts C1_2 before C1_10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]
