"""The usual spellings of column headings, as patterns over their `plain` form."""

import re

from bcp.formats.sheet import plain

_WINDOW = r"(?:tw|(?:time|delivery)?window|time)"
_STOP = {
    "name": r"(?:stop|customer|client|location|site|place)?name",
    "label": r"stop|customer|client|location|site|place|label",
    "id": r"(?:stop|customer|cust|client|node|order|location)?(?:id|no|nr|number)|node",
    "type": r"(?:stop|location)?(?:type|kind)|role",
    "depot flag": r"(?:is)?depot",
    "x": r"x(?:coord|coordinate|pos)?|easting",
    "y": r"y(?:coord|coordinate|pos)?|northing",
    "latitude": r"lat|latitude",
    "longitude": r"lon|lng|long|longitude",
    "demand": r"(?:demands?|load|quantity|qty|weight|volume)(?:kg)?|kg|units|pallets|parcels|boxes",
    "service": r"(?:service|unload|unloading|stop)(?:times?|duration|min|mins|minutes)+"
    r"|service|duration",
    "due": r"soft(?:due|deadline|close|closes|end)(?:time|date)?|lateafter",
    "lateness cost": r"(?:lateness|late)(?:cost|penalty)s?|penalty",
    "pickup": r"(?:pickup|backhaul)s?(?:demand|quantity|qty)?",
    "capacity": r"(?:vehicle)?capacity",
}
# These may end in a number, for a stop's further windows.
_WINDOWS = {
    "opens": rf"(?:open|opens|opening|ready|earliest)(?:time|start|arrival|at)?"
    rf"|{_WINDOW}?(?:start|from|open|opens|begin|early)(?:time)?",
    "closes": rf"(?:close|closes|closing|due|latest|deadline)(?:time|date|start|arrival|at)?"
    rf"|{_WINDOW}?(?:end|to|until|close|closes|late)(?:time)?",
    "window": r"(?:time|delivery)?windows?|tw|(?:opening)?hours",
}
_FLEET = {
    "name": r"(?:vehicle)?(?:name|type)|vehicle",
    "capacity": r"capacity(?:kg)?|payload",
    "count": r"count|number|available|vehicles|quantity",
    "fixed cost": r"fixed(?:costs?)?",
    "distance cost": r"(?:unit)?distancecost|costper(?:distance|km|mile|unit)|variablecost",
    "depot": r"depot|base",
}


def stop_meaning(heading: str) -> str | None:
    """What a column of a table of stops holds. Windows are numbered: "opens 1", "opens 2"."""
    word = plain(heading)
    if kind := _match(_WINDOWS, re.sub(r"\d+", "", word, count=1)):
        number = re.search(r"\d+", word)
        return f"{kind} {number[0] if number else 1}"
    return _match(_STOP, word)


def fleet_meaning(heading: str) -> str | None:
    return _match(_FLEET, plain(heading))


def _match(patterns: dict[str, str], word: str) -> str | None:
    return next((key for key, pattern in patterns.items() if re.fullmatch(pattern, word)), None)
