"""The columns that a table of vehicles may have, and their spellings."""

from dataclasses import replace

from bcp.formats.tables.cells.headings import Role, qualified, role_of, words_role
from bcp.formats.tables.cells.leftovers import Subject
from bcp.formats.tables.stops.notation import POINT_IN_TIME
from bcp.formats.tables.stops.positions import AXES
from bcp.formats.tables.stops.roles import COUNTED, LOADS, RANGE, STOPS, load_role
from bcp.model.inputs import VEHICLE_INPUTS, Input, Measure

UNLIMITED = r"unlimited|no limit|any"
NO_RETURN = r"none|open|anywhere|no return|last (stop|customer)"
_CLOCK_TIME = r"\d\d?([:h.]\d\d.*| ?[ap]m)|\d{4}(-.*)?"


def _time(name: str, usual: str, rare: str, fitting: str = _CLOCK_TIME) -> Role:
    return Role(name, usual, rare, fitting, POINT_IN_TIME)


_BREAK = r"(?:(?:lunch|meal|rest)?break|lunch|rest|pause)"
BREAK_DURATION = Input(
    Measure.DURATION,
    "of a break",
    rf"{_BREAK}(?:duration|length|mins?|minutes)",
    rf"{_BREAK}(?:time)?",
    role="break duration",
)
_BREAKS = (
    _time("break", r"(?!)", rf"{_BREAK}(?:s|times?)?", RANGE),
    _time("break start", rf"{_BREAK}(?:start|from|begin|at)s?(?:time)?", ""),
    _time("break end", rf"{_BREAK}(?:end|to|until)s?(?:time)?", ""),
    _time("break window", rf"{_BREAK}(?:start|time)?window", ""),
    _time("break opens", rf"{_BREAK}(?:opens|earliest(?:start)?)|earliest{_BREAK}(?:start)?", ""),
    _time("break closes", rf"{_BREAK}(?:closes|latest(?:start)?)|latest{_BREAK}(?:start)?", ""),
    role_of(BREAK_DURATION),
)
VEHICLES = qualified(
    r"vehicle|van|truck|max(?:imum)?|total",
    words_role("name", r"(?:vehicle)?(?:name|type)|vehicle", r"van|truck"),
    words_role(
        "id",
        r"(?:vehicle|van|truck)?id|(?:vehicle|van|truck)(?:number|no|nr)|driver(?:name)?"
        r"|(?:number|licen[cs]e)?plate|reg(?:istration)?",
    ),
    load_role(
        "capacity",
        r"capacity(?:kg)?|payload",
        rf"cap|(?:load|cargo)?(?:{LOADS}|{COUNTED}|pallet|cube|kg|m3|cbm)(?:capacity|limit|spaces)?"
        rf"|cap(?:acity)?(?:{LOADS}|{COUNTED})",
    ),
    Role(
        "count",
        r"count|number|available|vehicles|quantity",
        r"qty|(?:n[or]?|num|number)(?:of)?(?:vehicles|vans|trucks|available)",
    ),
    words_role("depot", r"depot|base", r"(?:home|start)depot|depot(?:name|id)"),
    Role(
        "end depot",
        r"(?:end|finish|final|return)depot",
        r"(?:end|finish)(?:location|site|point)|(?:ends|finishes)at|returns?to",
        ".*",
        text=True,
        keywords=NO_RETURN,
    ),
    words_role("returns", r"returns?(?:to(?:depot|base))?|roundtrip"),
    _time("shift", r"(?!)", r"shift(?:times?|hours)?|(?:working)?hours|availability", RANGE),
    _time(
        "shift start",
        r"shift(?:start|from|begin)s?(?:time)?|starttime|earliest(?:start|departure)|twearly",
        r"starts?|from|availablefrom|start(?:of)?shift",
    ),
    _time(
        "shift end",
        r"shift(?:end|to|until|finish)s?(?:time)?|(?:end|finish)time|latest(?:end|return)|twlate",
        r"ends?|finish|to|until|available(?:to|until)|end(?:of)?shift|backby",
    ),
    words_role("skills", r"skills?", r"equipment|features|capabilities|qualifications"),
    *(replace(role_of(given), keywords=UNLIMITED) for given in VEHICLE_INPUTS),
    *(replace(role, numbered=True) for role in _BREAKS),
)
FLEET = (
    *VEHICLES,
    *qualified("home|start|base", *(r for r in STOPS if r.name in AXES)),
    # Not a "max speed", at which no vehicle drives all day.
    *qualified("vehicle|van|truck|average|avg|mean", Role("speed", r"speed(?:kmh|kph|mph)?")),
)
OF_FLEET = Subject(
    FLEET,
    offers={
        "numbers": ("count", "capacity", "fixed cost", "distance cost", "max trips"),
        "times": ("shift start", "shift end", "break start"),
        "ranges of time": ("shift", "break"),
        "words": ("name", "skills"),
    },
    lacking={
        "roads for each vehicle from a table; give those in Python": r"(.* )?profile( .*)?",
        "overtime": r"overtime.*",
        "a place that is not a depot, nor a home with coordinates; list it as a depot, and name it "
        "in a column 'depot' or 'end depot'": (
            r"((home|start|end) ?)?(x|y|lat|latitude|lon|lng|longitude|address|post ?code|zip"
            r"|coordinates)|home"
        ),
    },
)
