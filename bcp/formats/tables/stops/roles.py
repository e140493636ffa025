"""The columns that a table of stops may have, and their spellings."""

from dataclasses import replace

from bcp.formats.tables.cells.headings import AMOUNT, Role, qualified, role_of, words_role
from bcp.formats.tables.cells.leftovers import Subject
from bcp.formats.tables.cells.table import FLAG
from bcp.formats.tables.stops.notation import POINT_IN_TIME
from bcp.model.inputs import STOP_INPUTS
from bcp.model.quantity import DISTANCE, LOAD

_WINDOW = r"(?:tw|(?:time|delivery)?window|time)"
_SLOT = r"(?:(?:time)?slot|available|availability|receiving|service(?:window)?|arrival|opening)"
RANGE = r".*\d.*(?:[-\u2013\u2014]|to).*\d.*"
_ONE_TIME = r"(?![\d:.]+ ?(?:[ap]m)? ?- ?[\d:.]+ ?(?:[ap]m)?$)\D{0,8}\d.*"
PAIR = r"(?:point ?)?[(\[]?[+-]?\d+([.,]\d+)?°? ?[ns]?[,; ]+[+-]?\d+([.,]\d+)?°? ?[ew]?[)\]]?"
LOADS = r"weight|wt|wgt|mass|volume|vol|load|payload"
COUNTED = r"packages|pieces|pcs|items|crates|cases|cartons|pallets|parcels|boxes|units"
_SOFT_DUE = r"soft(?:due|deadline|close|closes|end)(?:time|date)?|lateafter"
_AMOUNT = r"[\d.,]+ ?[a-z]*3?"


def _moment(name: str, usual: str, rare: str, fitting: str = _ONE_TIME) -> Role:
    return Role(name, usual, rare, fitting, POINT_IN_TIME, numbered=True)


def load_role(name: str, usual: str, rare: str, fitting: str = AMOUNT) -> Role:
    return Role(name, usual, rare, fitting, LOAD, per_load=True)


_OF_A_STOP = qualified(
    r"order|deliver(?:y|(?!y))|drop(?:off)?|stop|cust(?:omer)?|client|store|shop|site|job|visit"
    r"|total|gross|shipment|shipping|package|parcel|cargo|location|geo|gps|dest(?:ination)?"
    r"|requested|est(?:imated)?|to",
    words_role(
        "name",
        r"(?:stop|customer|client|location|site|place)?name",
        r"(?:company|account|business|recipient|outlet)(?:name)?|store|shop|consignee",
        r".*[^\W\d].*",
    ),
    words_role("label", r"stop|customer|client|location|site|place|label"),
    words_role(
        "id",
        r"(?:stop|customer|cust|client|node|order|location)?(?:id|no|nr|number)|node",
        r"order|job|shipment|ref(?:erence)?|code",
    ),
    words_role(
        "type",
        r"(?:stop|location)?(?:type|kind)|role",
        r"nodetype|(?:activity|task)(?:type)?|pickup(?:or)?delivery",
    ),
    words_role("depot", r"(?:is)?depot"),
    words_role(
        "own depot", r"(?:assigned|fixed|allowed|home|own|from)depots?(?:name|id)?|depot(?:name|id)"
    ),
    words_role(
        "vehicle",
        r"(?:assigned|fixed|allowed|own|required)?(?:driver|vehicle|van|truck|technician|engineer)s?"
        r"(?:name|id|no|number|code|type)?|assignedto",
    ),
    words_role("pair", r"(?:pair|request)(?:id|no|nr|number)?"),
    Role("x", r"x(?:coord|coordinate|pos)?|easting", r"(?:coord|pos)x", units=DISTANCE),
    Role("y", r"y(?:coord|coordinate|pos)?|northing", r"(?:coord|pos)y", units=DISTANCE),
    Role("latitude", r"lat|latitude", r"lat(?:itude)?(?:deg|degrees|dd)"),
    Role("longitude", r"lon|lng|long|longitude", r"(?:lon|lng|longitude)(?:deg|degrees|dd)"),
    Role(
        "coordinates",
        r"(?!)",
        r"coord(?:inate)?s?|gps|position|geo(?:metry|location|code)?|wkt|point|xy"
        r"|lat(?:itude)?(?:lon|lng|long|longitude)|(?:lon|lng|long|longitude)lat(?:itude)?",
        PAIR,
        text=True,
    ),
    load_role(
        "demand",
        r"(?:demands?|load|quantity|qty|weight|volume)(?:kg)?|kg|units|pallets|parcels|boxes",
        rf"(?:demand)?(?:{LOADS})(?:demand)?|(?:order|shipment|package)size|cube|cubicmet(?:re|er)s"
        rf"|(?:n[or]?|num|number)?(?:of)?(?:{COUNTED})|tonnes|tons|lbs|kgs|lit(?:re|er)s|m3|cbm",
    ),
    load_role("demand", r"(?!)", r"deliver(?:y|ies)", _AMOUNT),
    _moment(
        "opens",
        r"(?:open|opens|opening|ready|earliest)(?:time|start|arrival|at)?"
        rf"|{_WINDOW}?(?:start|from|open|opens|begin|early)(?:time)?",
        rf"{_SLOT}(?:start|from|begin|open)|(?:not)before|after|openfrom|earliestdelivery(?:time)?"
        r"|(?:tw|window)min|(?:start|from)(?:tw|window|datetime)|readyfrom",
    ),
    _moment(
        "closes",
        r"(?:close|closes|closing|due|latest|deadline)(?:time|date|start|arrival|at)?"
        rf"|{_WINDOW}?(?:end|to|until|close|closes|late)(?:time)?",
        rf"{_SLOT}(?:end|to|until|close)|notafter|before|by|open(?:to|until|till)|till|dueby"
        r"|latestdelivery(?:time)?|(?:tw|window)max|(?:end|to)(?:tw|window|datetime)",
    ),
    _moment(
        "window",
        r"(?:time|delivery)?windows?|tw|(?:opening)?hours",
        r"(?:time)?slots?|times?|timeframe|(?:business|receiving|open|service)(?:hours|window)"
        r"|openingtimes|availability",
        RANGE,
    ),
    Role("soft due", _SOFT_DUE, units=POINT_IN_TIME),
    Role(
        "release",
        r"released?(?:time|date|at)?",
        r"(?:ready|available)(?:at|from)depot",
        units=POINT_IN_TIME,
    ),
    load_role(
        "pickup",
        r"(?:pickup|backhaul)s?(?:demand|quantity|qty)?",
        rf"(?:pickup|collect(?:ion)?|return)s?(?:{LOADS}|{COUNTED}|quantity|qty|amount)?",
        _AMOUNT,
    ),
    load_role("capacity", r"(?:vehicle)?capacity", r"(?:van|truck)(?:capacity|payload)"),
    words_role(
        "skills",
        r"(?:required)?skills?|skills?(?:required|needed)",
        r"requires|requirements?|needs|(?:required)?equipment(?:required|needed)?",
    ),
    Role("required", r"(?!)", r"(?:is)?(?:required|mandatory)|must(?:serve|visit)", FLAG),
    *map(role_of, STOP_INPUTS),
)
ORIGIN = "origin "  # in front of the role of a column about a row's own pickup
SOURCE = r"pick|pickup|up|pu|collect|collection|origin|source|sender|supplier|loading|ship|from"
DESTINATION = r"deliver|delivery|drop|dropoff|off|dest|destination|unload|unloading|to"


def _at_origin(role: Role) -> Role:
    """A "from" beside a time belongs to its window."""
    source = SOURCE.removesuffix("|from") if role.units is POINT_IN_TIME else SOURCE
    usual, rare = (
        spelling and f"(?:{source}){{1,2}}(?:{spelling})|(?:{spelling})(?:{source})"
        for spelling in (role.usual, role.rare)
    )
    if role.name == "label":
        usual += rf"|(?:{source}){{1,2}}address|origin|sender"
    return replace(role, name=ORIGIN + role.name, usual=usual, rare=rare, qualifiers="(?!)")


_OF_A_VISIT = (
    "name", "label", "x", "y", "latitude", "longitude", "coordinates", "opens", "closes", "window",
    "service", "setup time",
)  # fmt: skip
STOPS = (*_OF_A_STOP, *(_at_origin(role) for role in _OF_A_STOP if role.name in _OF_A_VISIT))
_PLACE = r"(address|addr|lat|latitude|lon|lng|longitude|x|y|location|site|post ?code|zip|coord\w*)"
_SOURCE = r"pick ?up|collect\w*|from|origin|source|sender|supplier|loading"
LACKING = {"priorities from a table; give stops skip costs instead": r"(.* )?prio(rity)?( .*)?"}
OF_STOPS = Subject(
    STOPS,
    offers={
        "numbers": ("demand", "service (min)", "skip cost"),
        "times": ("opens", "closes", "release"),
        "ranges of time": ("window",),
        "words": ("name", "skills", "vehicle"),
    },
    lacking={
        "a pickup at a place that it cannot find; give its coordinates too, as in 'pickup lat' and "
        "'pickup lon'": rf"(ship )?({_SOURCE}) {_PLACE}.*",
        **LACKING,
    },
    always=("show", "ignore"),
)


def role_named(name: str) -> Role:
    return next(role for role in STOPS if role.name == name)
