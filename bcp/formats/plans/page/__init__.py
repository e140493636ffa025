"""The plan as HTML: one file that loads nothing, or a fragment for a notebook.

Python works out what is said and where it is drawn. Only the templates make markup, and they
escape every value. Routes and stops are links to their rows, so the one script may be missing.
"""

import base64
import hashlib
from itertools import islice

from jinja2 import Environment, PackageLoader, StrictUndefined

from bcp.formats.plans.page import charts, maps, totals
from bcp.formats.plans.page.sheets import Sheets
from bcp.formats.plans.page.words import Words
from bcp.report.costs import cost_parts
from bcp.report.summary import summary
from bcp.result import Result
from bcp.wording import plural, printable

_MOST_IN_A_NOTEBOOK = 20  # routes

_TEMPLATES = Environment(
    loader=PackageLoader("bcp.formats.plans"),
    autoescape=True,
    finalize=lambda value: value if hasattr(value, "__html__") else printable(str(value)),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.globals["plural"] = plural


def render(result: Result) -> str:
    words, drivers = Words(result), Sheets(result)
    sheets = list(drivers)
    parts = cost_parts(result.instance, result.routes, result.skipped)
    script = _TEMPLATES.get_template("page.js").render()
    return _TEMPLATES.get_template("page.html").render(
        title=result.instance.name or "Plan",
        day=result.instance.source.first_day,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        verdict=totals.verdict(result),
        figures=totals.figures(result, words),
        parts={name: words.cost(cost) for name, cost in parts.items()},
        sheets=sheets,
        columns=max((list(sheet.totals) for sheet in sheets), key=len, default=[]),
        skipped=drivers.skipped(),
        atlas=None if result.instance.coordinates is None else maps.Atlas(result),
        timelines=charts.Timelines(result, words),
        bounds=charts.bounds_chart(result, words),
    )


def fragment(result: Result) -> str:
    more = len(result.routes[_MOST_IN_A_NOTEBOOK:])
    return _TEMPLATES.get_template("notebook.html").render(
        facts=summary(result),
        sheets=islice(Sheets(result), _MOST_IN_A_NOTEBOOK),
        more=plural(more, "more route") if more else "",
    )
