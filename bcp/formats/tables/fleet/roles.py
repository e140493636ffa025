"""The columns that a table of vehicles may have, and their spellings."""

from bcp.formats.tables.cells.headings import Role, qualified, role_of, words_role
from bcp.formats.tables.cells.leftovers import Subject
from bcp.formats.tables.stops.notation import POINT_IN_TIME
from bcp.formats.tables.stops.roles import COUNTED, LOADS, RANGE, load_role
from bcp.model.inputs import VEHICLE_INPUTS

_CLOCK_TIME = r"\d\d?([:h.]\d\d.*| ?[ap]m)|\d{4}(-.*)?"


def _time(name: str, usual: str, rare: str, fitting: str = _CLOCK_TIME) -> Role:
    return Role(name, usual, rare, fitting, POINT_IN_TIME)


FLEET = qualified(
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
    words_role(
        "end depot",
        r"(?:end|finish|final|return)depot",
        r"(?:end|finish)(?:location|site|point)|(?:ends|finishes)at|returns?to",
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
    *map(role_of, VEHICLE_INPUTS),
)
OF_FLEET = Subject(
    FLEET,
    offers={
        "numbers": ("count", "capacity", "fixed cost", "distance cost"),
        "times": ("shift start", "shift end"),
        "ranges of time": ("shift",),
        "words": ("name", "skills"),
    },
    lacking={
        "drivers' breaks": r"(.* )?(breaks?|lunch|rest|pause)( .*)?",
        "a speed or roads for each vehicle": r"(.* )?(speed|profile|km ?h|mph)( .*)?",
        "second trips": r"(.* )?(trips|reloads?|tours)( .*)?",
        "overtime": r"overtime.*",
        "a home for each vehicle; list the homes as depots, and name them in a column 'depot'": (
            r"((home|start|end) ?)?(x|y|lat|latitude|lon|lng|longitude|address|post ?code|zip"
            r"|coordinates)|home"
        ),
    },
)
