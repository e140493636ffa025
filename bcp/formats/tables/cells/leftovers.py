"""Accounts for the columns that have no role: each is plainly harmless, or it is asked about.

The lists here name what is harmless, so a heading that is missing from them costs a question, and
never a wrong plan. Only addresses, contacts and notes go on the hand-outs.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

from bcp.formats.questions import option
from bcp.formats.tables.cells.columns import IGNORE
from bcp.formats.tables.cells.grid import is_blank
from bcp.formats.tables.cells.headings import Role, meanings, plain, spaced
from bcp.formats.tables.cells.table import FLAG, NAMING, Table, listed

_TAIL = r"( ?(line|no|nr|number|nummer|name|person|details|info|text|\d))*"
_PLACE = r"\w*ad+res+e?|direccion|indirizzo"
_ADDRESS = (
    rf"{_PLACE}|addr|street|\w*strasse|straat|house ?n(o|r|umber)|city|town|suburb|county|country"
    r"|province|post ?(al)? ?code|zip ?(code)?|plz|ort|plaats"
)
_CONTACT = r"\w*phone|tel|tele?fo+no?|mobile?|fax|e? ?mail|[ck]onta[ck]t|url|(first|last|sur) ?name"
_NOTE = r"notes?|comments?|remarks?|description|instructions?|memo|bemerkung(en)?|notiz|opmerking"
_REMARK = re.compile(rf"(?P<about>.*? )??({_ADDRESS}|{_CONTACT}|(?P<note>{_NOTE})){_TAIL}")
_OWN_PLACE = re.compile(
    r"(deliver|drop|dest|ship(ping| to)|to |cust|client|site|stop|street|full|format|match|geocod"
    rf"|liefer|aflever|e? ?mail|web).*|(ad+res+e?|direccion|indirizzo)({_TAIL}| ({_ADDRESS}))"
)
_PRIVATE = re.compile(
    r"\b(intern(?!at)|privat|confiden|vertraul|bill|invoic|rechnung|factu|credit|account|payment"
    r"|balance|debt|margin|price|sales)"
)
_CALLED_OFF = re.compile(
    r"(\b(cancel+(ed|ad[oa])|on hold|postponed|storniert|do not deliver)"
    r"|^\W*(cancel+|void|storno|(ge)?an+ul\w+))\b",
    re.IGNORECASE,
)
_REFERENCE = re.compile(rf"(.* )?(ref|reference|invoice|po|sku|barcode|tracking)( id)?{_TAIL}")
_CODE = re.compile(r"(.* )?(id|no|number|code|\w*(nr|nummer))")
_OF_ORDERS = re.compile(r"^id$|\b(order|cust|client|account|ref|shipment|job|site|location|store)")
_COUNTER = re.compile(r"|column \d+|unnamed \d+|index|row|line")
_RULE = re.compile(
    r"\b(must|only|require|need|mandatory|optional|priorit|urgen|max|min|limit|before|after|first"
    r"|last|seq|preced|depend|together|same|link|pair|group|zone|area|region|territor|access"
    r"|restrict|constrain|rule|allow|forbid|exclu|avoid|status|state|cancel|hold|skip|skill|equip"
    r"|avail|temp|hazard|time|date|day|window|slot|appoint|deadline|hour|shift|capacit|load"
    r"|weight|volume|pick|collect|return|cost|penalt)"
)
_TIME = r"\d\d?([:h]\d\d| ?[ap]\.?m\b)"
_INSTRUCTION = re.compile(  # in one cell, it makes a question of a whole column of notes
    rf"{_CALLED_OFF.pattern}|^(?!(call|ring|phone) \w+ \S+$).*?\b({_TIME}"
    r"|(before|after|by|until|till) (\d\d?(\.\d\d)?|noon|lunch)"
    r"|(morning|afternoon|evening|[ap]m)s? only|in the (morning|afternoon|evening))\b",
    re.IGNORECASE | re.DOTALL,
)
_DATE = r"\d{1,4}([-/.])\d\d?[-/.]\d{1,4}"
_CONTENTS = {
    "flags": FLAG,
    "ranges of time": rf"\W*{_TIME}.{{0,9}}?\s*([-\u2013\u2014]|\w{{1,5}})\s*{_TIME}.{{0,30}}",
    "times": rf"(\w+ )?({_TIME}|{_DATE}).{{0,15}}",
    "numbers": r"\W{0,2}[\d.,' ]*\d ?\S{0,12}",
}
# Several words or a street, with no time in them; a mail address; a phone number; or a long code.
_FREE_TEXT = re.compile(
    rf"(?!.*({_TIME}|\b\d\d? ?([-\u2013]|[a-z]{{1,5}}) ?\d\d?\b))(?=([\W\d]*+\w){{8}})"
    r"((\S+\s+){2,}\S+|\D+\s\d+\w?)|\S+@\S+|https?:\S+|[+0]([ ()/-]*\d){8,14}"
    r"|(?=.{7})[a-z]{2,}[-/]?\d[\w/-]{3,}",
    re.IGNORECASE,
)
_SHORTEST_CODE = 4  # digits
_FEW = 4  # words that a column may have to be offered as kinds of row, and cells that are quoted


@dataclass(frozen=True)
class Subject:
    """What a kind of table is about."""

    roles: tuple[Role, ...]
    offers: Mapping[str, tuple[str, ...]]  # the likely roles for each kind of content
    lacking: Mapping[str, str]  # rules that the model lacks, and a pattern for their headings
    always: tuple[str, ...] = (IGNORE,)  # the roles that are offered for any column


def account_for_columns(table: Table, subject: Subject, names: Collection[str] = ()) -> None:
    """`names` are those of the rows of all tables, without case."""
    elsewhere = [] if table.pickup_lines else _second_places(table)
    for index in table.left:
        words = spaced(re.sub(r"\(.*\)", "", table.header[index]))
        lacking = next((r for r, p in subject.lacking.items() if re.fullmatch(p, words)), None)
        cells, content = table.filled(index), _content(table, index, names)
        is_suspect = lacking or index in elsewhere or any(map(_INSTRUCTION.search, cells))
        if not cells:
            table.aside[index] = "empty"
        elif not is_suspect and _is_remark(table, index, words, subject, content):
            if _PRIVATE.search(spaced(table.header[index])):
                table.aside[index] = "private"
            else:
                table.shown.append(index)
        elif not is_suspect and (reason := _harmless(table, index, subject, content)):
            table.aside[index] = reason
        elif table.ignores_rest:
            table.aside[index] = "ignored"
        else:
            _ask(table, index, subject, content, lacking)
            table.aside[index] = "in question"


def _second_places(table: Table) -> list[int]:
    """Of several addresses, those that may be where goods are collected."""
    headings = {index: spaced(table.header[index]) for index in table.left}
    places = {i: h for i, h in headings.items() if re.search(_PLACE, h) and not _PRIVATE.search(h)}
    return [i for i, h in places.items() if len(places) > 1 and not _OWN_PLACE.fullmatch(h)]


def _content(table: Table, index: int, names: Collection[str]) -> str:
    cells = table.filled(index)
    for content, pattern in _CONTENTS.items():
        is_text = content == "numbers" and all(map(_FREE_TEXT.fullmatch, cells))  # as phones are
        if not is_text and all(re.fullmatch(pattern, cell, re.IGNORECASE) for cell in cells):
            return "numbers" if content == "flags" and "".join(cells).isdecimal() else content
    rows = [row for row in table.rows if not is_blank(row[index])]
    others = (r[index] for r in rows if r[index] not in (r[column] for column in table.naming))
    if 2 * sum(cell.casefold() in names for cell in others) > len(cells):
        return "the names of other rows"
    texts = sum(bool(_FREE_TEXT.fullmatch(cell)) for cell in cells)
    return "text" if 3 * min(texts, len(set(cells))) > 2 * len(cells) else "words"


def _is_remark(table: Table, index: int, words: str, subject: Subject, content: str) -> bool:
    if words == "state":  # of an address, or of an order
        has_town = re.search(r"city|town|zip|post", str(table.header.cells), re.IGNORECASE)
        return bool(has_town) or all(re.fullmatch("[A-Z]{2,3}", c) for c in table.filled(index))
    if any(m.usual and m.role.name in NAMING for m in meanings(words, subject.roles)):
        return identifies(table, index) or content != "numbers"
    if not (remark := _REMARK.fullmatch(words)) or content in ("ranges of time", "times", "flags"):
        return False
    about = remark["about"] or ""  # as in "window notes" and "crates per address"
    return not ((remark["note"] and _RULE.search(about)) or about.endswith(("per ", "at ")))


def _harmless(table: Table, index: int, subject: Subject, content: str) -> str | None:
    words, cells = spaced(table.header[index]), table.filled(index)
    if _is_of_dates(table, index):
        if table.pickup_lines:  # a shipment may be collected on one day and delivered on another
            dated = (c for c in range(len(table.header.cells)) if _is_of_dates(table, c))
            cells = [cell for column in dated for cell in table.filled(column)]
        return "one date for all" if len(set(cells)) == 1 else None
    if _RULE.search(words) or content in ("the names of other rows", "times", "ranges of time"):
        return None
    if _COUNTER.fullmatch(words) and all(map(str.isdecimal, cells)) and len(cells) > 2:
        steps = (int(cell) - int(cells[0]) == at for at, cell in enumerate(cells))
        return "row numbers" if all(steps) and len(cells) == len(table.rows) else None
    is_name = any(meaning.role.name in NAMING for meaning in meanings(words, subject.roles))
    is_code = bool(_CODE.fullmatch(words)) or is_name
    if content == "numbers" and not _OF_ORDERS.search(words):  # "crates no" may count them
        is_code = bool(_CODE.fullmatch(words)) and min(map(len, cells)) >= _SHORTEST_CODE
    if _REFERENCE.fullmatch(words) or (is_code and identifies(table, index)):
        return "a reference"
    return "free text" if content == "text" else None


def _is_of_dates(table: Table, index: int) -> bool:
    words, first = spaced(table.header[index]), next(iter(table.filled(index)), "")
    return bool(re.fullmatch(r"(\w+ )?(date|day)", words) and re.fullmatch(_DATE, first))


def identifies(table: Table, index: int) -> bool:
    """A "number" or a "code" that repeats may be an amount or a class. An order's id may repeat."""
    cells = table.filled(index)
    return len(set(cells)) == len(cells) or bool(_OF_ORDERS.search(spaced(table.header[index])))


def _ask(table: Table, index: int, subject: Subject, content: str, lacking: str | None) -> None:
    heading, values = table.header[index], list(dict.fromkeys(table.filled(index)))
    values.sort(key=lambda value: not _INSTRUCTION.search(value))
    taken = {key: c for key, c in table.columns.items() if not c.meaning.role.per_load}
    rival = next((taken.get(m.key) for m in meanings(heading, subject.roles)), None)
    answers = [option("column", f"{IGNORE}={heading}")]
    if lacking:
        cause = f"but bcp cannot plan {lacking}"
    elif rival and not rival.meaning.role.text and content != "flags":
        cause = f"and {rival.heading!r} also gives the {rival.meaning.key}"
        answers.append(rival.answer(IGNORE))
    else:
        cause = "which could change the plan"
        alike = [role.name for role in subject.roles if role.text != (content in _CONTENTS)]
        roles = [*get_close_matches(plain(heading), alike, 1), *subject.offers.get(content, ())]
        roles = [role for role in (*roles, *subject.always) if role.partition(" (")[0] not in taken]
        answers = [option("column", f"{role}={heading}") for role in dict.fromkeys(roles)]
        if content != "numbers":
            answers += _ways_to_leave_out(heading, table.filled(index))
    cause = f"the column {heading!r} holds {content} ({listed(values, _FEW)}), {cause}"
    table.place.ask(cause, *answers, line=table.header.line)


def _ways_to_leave_out(heading: str, cells: list[str]) -> Iterator[str]:
    """The options that ignore the rows with one of the values, and keep the others."""
    are_few = len(values := list(dict.fromkeys(cells))) <= _FEW
    are_kinds = are_few and (1 < len(values) < len(cells) or _RULE.search(spaced(heading)))
    for left_out in values if are_kinds else list(filter(_CALLED_OFF.search, values))[:_FEW]:
        kept = [value for value in values if value != left_out] if are_few else ["*"]
        kinds = [f"{IGNORE}={heading}:{left_out}", *(f"keep={heading}:{value}" for value in kept)]
        yield " ".join(option("rows", kind) for kind in kinds)
