"""Formats that are known but not read. Naming them saves the user a search for a typing error."""

import re

from bcp.formats.text import Document, is_json

_READ = (
    "bcp reads Solomon, VRPLIB, Cordeau, Li and Lim, Ropke and Cordeau and TSPTW files, VROOM's "
    "JSON, and tables of stops as CSV or .xlsx"
)
_JSON = {
    "a result that bcp wrote, which goes after the instance in bcp check": ("bcp-result",),
    "an answer of VROOM's, which goes after the problem in bcp check": ("code", "unassigned"),
    "GraphHopper's JSON": ("vehicles", "services"),
    "GeoJSON": ("FeatureCollection",),
    "a routing service's table, which goes with --times or --distances": ("durations|distances",),
}
_TEXT = {
    "XML or HTML": r"\A\s*<[?!a-z][^>]*>\s*<",
    "a solution, which goes after the instance in bcp check": r"^route\s*#?\s*1\s*:[\d\s]+$",
    "in Sartori and Buriol's format, for pickups and deliveries": r"^ROUTE-TIME\s*:",
    "in Schneider's format, for electric vehicles": r"^StringID\s+Type\s+x\s+y",
}


def refuse(document: Document) -> None:
    if kind := _kind(document):
        raise document.error(f"the file is {kind}; {_READ}")


def _kind(document: Document) -> str | None:
    if is_json(document):
        for kind, keys in _JSON.items():
            if all(re.search(f'"({key})"', document.text) for key in keys):
                return kind
        return "JSON"
    for kind, pattern in _TEXT.items():
        if re.search(pattern, document.text[:4096], re.IGNORECASE | re.MULTILINE):
            return kind
    return None
