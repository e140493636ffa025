"""A picture of a result: the map, each route's timeline, and the bounds over time."""

import io
import math
import textwrap
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MultipleLocator

from bcp.model.arrays import Floats
from bcp.model.clock import MINUTES_PER_DAY
from bcp.model.instance import Instance
from bcp.model.route import Route
from bcp.report import shapes
from bcp.report.costs import cost_parts, units_of
from bcp.report.fonts import Lettering, lettering_for
from bcp.report.labels import MOST_LABELLED, Canvas, shortened
from bcp.report.vehicles import vehicles_of
from bcp.result import Result
from bcp.system.files import FilePath, check_writable, replace_file
from bcp.wording import figure, moment, plural

SUFFIXES = (".png", ".svg", ".pdf")
MOST_STEPS = 150  # routes times stops; past this, a step is too thin to show its window
MOST_NAMED = 30  # routes whose names fit beside the timelines

_INK, _LATE, _BREAK = "0.15", "crimson", "#f2c230"
_DPI = 110
_TRIP_LINES = "-", "--", ":"
# How the timelines draw each kind of span, where that differs from a bar in the route's colour.
_BARS: dict[str, dict[str, Any]] = {
    "set-up": {"facecolor": "white"},
    "service": {},
    "reload": {"facecolor": _INK, "edgecolor": _INK},
    "break": {"facecolor": _BREAK, "edgecolor": _INK},
}


class Picture(Figure):
    """A figure that a notebook shows even where pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        return _rendered(self, "png")


def plot(result: Result, path: FilePath | None = None) -> Figure:
    suffix = None if path is None else check_writable(path, SUFFIXES)
    instance = result.instance
    is_labelled = instance.coordinates is not None and len(instance.demands) <= MOST_LABELLED
    names = (instance.names or [""] * len(instance.demands)) if is_labelled else ()
    vehicles = vehicles_of(result)
    picture = _draw(result, names, lettering_for([*names, *vehicles, _title(result)]))
    if path is not None and suffix is not None:
        replace_file(path, _rendered(picture, suffix[1:]))
    return picture


def _draw(result: Result, names: Sequence[str], lettering: Lettering) -> Picture:
    with rc_context(
        {
            "font.family": list(lettering.families),
            "text.parse_math": False,
            "axes.spines.top": False,
            "axes.spines.right": False,
        }
    ):
        picture = Picture(figsize=(14, 7.5), dpi=_DPI, layout="constrained")
        picture.suptitle(lettering.text(_title(result)), fontsize=13)
        if result.instance.coordinates is None:
            timelines, bounds = picture.subplots(2, height_ratios=[5, 2])
        else:
            grid = picture.add_gridspec(2, 2, height_ratios=[5, 2])
            _draw_map(picture.add_subplot(grid[:, 0]), result)
            timelines, bounds = picture.add_subplot(grid[0, 1]), picture.add_subplot(grid[1, 1])
        _draw_timelines(timelines, result, lettering)
        _draw_bounds(bounds, result)
        if names:
            picture.draw_without_rendering()  # it settles the layout, and so where there is room
            labels = [lettering.label(name, stop) for stop, name in enumerate(names)]
            _name_stops(picture.axes[0], shapes.positions(result.instance)[0], labels)
    return picture


def _rendered(picture: Figure, kind: str) -> bytes:
    data = io.BytesIO()
    picture.savefig(data, format=kind)
    return data.getvalue()


def _title(result: Result) -> str:
    facts = [str(result.status)]
    if result.cost is not None:
        parts = cost_parts(result.instance, result.routes, result.skipped)
        shares = ", ".join(f"{name} {_rounded(cost)}" for name, cost in parts.items())
        cost = f"cost {_rounded(result.cost)} {units_of(result)['cost']}".rstrip()
        facts.append(f"{cost} ({shares})" if len(parts) > 1 else cost)
        facts.append(plural(len(result.routes), "vehicle"))
    if result.skipped:
        facts.append(f"{plural(len(result.skipped), 'stop')} skipped")
    if result.stop_reason and result.gap:
        facts.append(f"gap {result.gap:.2%}")
    title = ": ".join(filter(None, [result.instance.name, ", ".join(facts)]))
    return "\n".join(textwrap.fill(text, 130) for text in (title, result.explanation) if text)


def _rounded(cost: float) -> str:
    return figure(round(cost, 2)) if cost >= 1 else figure(cost, 3)


def _draw_map(axes: Axes, result: Result) -> None:
    instance = result.instance
    points, aspect = shapes.positions(instance)
    if instance.geographic:
        axes.set(xlabel="longitude", ylabel="latitude")
    few = len(points) <= MOST_LABELLED
    size, width = (5.5, 1.6) if few else (2.5, 0.9)

    def mark(label: str, spots: Any, marker: str, scale: float, **style: Any) -> None:
        if len(spots):
            axes.plot(*np.transpose(spots), marker, markersize=scale * size, label=label, **style)

    axes.plot(*points[instance.depots :].T, "o", markersize=size * 0.8, color="0.5")
    rests = []
    for index, route in enumerate(result.routes):
        colour = shapes.route_colour(index)
        for trip, dashes in zip(shapes.trip_paths(instance, route), cycle(_TRIP_LINES)):
            line, style = points[trip], dict[str, Any](color=colour, linestyle=dashes)
            axes.plot(*line.T, linewidth=width / 2, alpha=0.7 if few else 0.25, **style)
            served = points[[stop for stop in trip if stop >= instance.depots]]
            axes.plot(*served.T, marker="o", linewidth=width, markersize=size, **style)
            if few:
                _arrow(axes, line[0], line[:2].mean(axis=0), color=colour, linewidth=0)
        line = points[shapes.route_path(instance, route)]
        rests += [shapes.along(line, pause.place) for pause in shapes.breaks(instance, route)]
    pairs = [shipment.stops for shipment in instance.shipments]
    for pickup, delivery in pairs if few else ():
        curve = {"connectionstyle": "arc3,rad=0.25", "linewidth": 0.5, "shrinkB": 4}
        _arrow(axes, points[pickup], points[delivery], color="0.45", **curve)
    outline = {"color": _INK, "markerfacecolor": "none", "markeredgewidth": 0.7}
    mark("pickup", [points[pickup] for pickup, _ in pairs], "^", 2, **outline)
    mark("delivery", [points[delivery] for _, delivery in pairs], "v", 2, **outline)
    mark("waypoint", points[list(instance.waypoints)], "D", 1.2, color=_INK, markerfacecolor="w")
    mark("break", rests, "s", 1.2, color=_INK, markerfacecolor=_BREAK, markeredgewidth=0.5)
    mark("skipped", points[list(result.skipped)], "x", 1.6, color=_LATE)
    axes.plot(*points[: instance.depots].T, "s", markersize=9, color=_INK)
    _legend(axes, axes.get_legend_handles_labels()[0])
    axes.set_aspect(aspect, adjustable="datalim")
    axes.set_title("Routes", loc="left")


def _arrow(axes: Axes, tail: Floats, head: Floats, **style: Any) -> None:
    arrow = {"arrowstyle": "-|>", "mutation_scale": 14, **style}
    axes.annotate("", tuple(head), tuple(tail), arrowprops=arrow, in_layout=False)


def _name_stops(axes: Axes, points: Floats, names: Sequence[str]) -> None:
    """A name for which there is no room beside its stop is left out."""
    canvas = Canvas(*axes.bbox.size)
    spots = (axes.transData.transform(points) - axes.bbox.min).tolist()
    for spot in spots:
        canvas.cover(spot, (10, 10))
    for point, spot, name in zip(points, spots, names, strict=True):
        label = axes.annotate(name, tuple(point), (0, 0), textcoords="offset points", fontsize=8)
        label.set(color=_INK, ha="center", va="center", in_layout=False)
        label.set_bbox({"color": "white", "alpha": 0.7, "linewidth": 0, "pad": 0})
        width, height = label.get_window_extent().size
        if centre := canvas.beside(spot, (width + 4, height + 2), gaps=[6]):
            label.xyann = tuple(np.subtract(centre, spot) * 72 / _DPI)
        else:
            label.remove()


def _draw_timelines(axes: Axes, result: Result, lettering: Lettering) -> None:
    instance, routes = result.instance, result.routes
    axes.set_title("Timelines", loc="left")
    if not routes:
        _say(axes, "no routes")
        return
    first, last = shapes.hours(result)
    is_detailed = len(routes) * max(len(route.stops) for route in routes) <= MOST_STEPS
    for index, route in enumerate(routes):
        _draw_timeline(axes, instance, route, index, last, is_detailed)
    axes.set(xlim=(first, last), ylim=(len(routes) + 0.6, 0.4), ylabel="route")
    vehicles = [instance.vehicle_types[route.vehicle_type] for route in routes]
    own_names = vehicles_of(result)
    numbers = range(1, len(routes) + 1, math.ceil(len(routes) / MOST_NAMED))
    names = [lettering.text(shortened(own_names[number - 1])) for number in numbers]
    axes.set_yticks(
        numbers,
        [f"{n}: {name}" if name else str(n) for n, name in zip(numbers, names, strict=True)],
    )
    if instance.clock:
        axes.xaxis.set_major_locator(MultipleLocator(60 * max(1, math.ceil((last - first) / 600))))
        axes.xaxis.set_major_formatter(lambda time, _: moment(time % MINUTES_PER_DAY, clock=True))
    kinds = {span.kind for route in routes for span in shapes.spans(instance, route)}
    key = [
        Line2D([], [], color="0.4", label="driving"),
        Line2D([], [], color="0.4", linestyle=":", label="waiting"),
        *(Patch(label=kind, **_bar_style(kind, "0.4")) for kind in _BARS if kind in kinds),
        *(
            [Patch(color="0.4", alpha=0.25, label="window")]
            if instance.timed and is_detailed
            else []
        ),
    ]
    if any(vehicle.shift for vehicle in vehicles):
        key.append(Line2D([], [], color=_INK, marker="|", linestyle="", label="shift"))
    if any(stop.lateness for route in routes for stop in route.stops):
        key.append(Line2D([], [], color=_LATE, marker="v", linestyle="", label="late"))
    _legend(axes, key)


def _draw_timeline(
    axes: Axes, instance: Instance, route: Route, index: int, end: float, detailed: bool
) -> None:
    """The stops step down the route's band, so that their windows do not hide one another."""
    colour, stops = shapes.route_colour(index), route.stops
    height = 0.8 / max(2, len(stops)) if detailed else 0.7
    levels = index + 1 + (np.arange(len(stops)) - (len(stops) - 1) / 2) * height * detailed
    windows = [
        (level, opens, min(closes, end))
        for level, stop in zip(levels, stops, strict=True)
        for opens, closes in instance.windows[stop.customer]
        if detailed and opens < end and (opens, closes) != (0, math.inf)
    ]
    _bars(axes, windows, height, color=colour, alpha=0.25, linewidth=0)
    arrivals, starts, departures = np.array([(s.arrival, s.start, s.departure) for s in stops]).T
    drives = [[route.departure, *departures], [*arrivals, route.arrival]]
    axes.plot(drives, [[levels[0], *levels], [*levels, levels[-1]]], color=colour, linewidth=0.9)
    axes.hlines(levels, arrivals, starts, color=colour, linewidth=0.9, linestyles=":")
    bars = defaultdict(list)
    for kind, start, stop, place in shapes.spans(instance, route):
        bars[kind].append((float(np.interp(place - 1, range(len(stops)), levels)), start, stop))
    for kind in filter(_BARS.__contains__, bars):  # thinner than windows, as they may fill one
        _bars(axes, bars[kind], height * 0.6, zorder=2.5, **_bar_style(kind, colour))
    if shift := instance.vehicle_types[route.vehicle_type].shift:
        axes.vlines([time for time in shift if 0 < time < end], index + 0.6, index + 1.4, _INK)
    if any(late := [stop.lateness > 0 for stop in stops]):
        axes.scatter(starts[late], levels[late], marker="v", s=25, color=_LATE, zorder=3)


def _bar_style(kind: str, colour: str) -> dict[str, Any]:
    return {"facecolor": colour, "edgecolor": colour, "linewidth": 0.5} | _BARS[kind]


def _bars(
    axes: Axes, spans: Iterable[tuple[float, float, float]], height: float, **style: Any
) -> None:
    """A bar for each (level, from, to), as one artist: a thousand separate ones take seconds."""
    half = height / 2
    corners = [[(a, y - half), (b, y - half), (b, y + half), (a, y + half)] for y, a, b in spans]
    axes.add_collection(PolyCollection(corners, **style), autolim=False)


def _draw_bounds(axes: Axes, result: Result) -> None:
    axes.set_title("Bounds", loc="left")
    if not (course := shapes.bounds(result)):
        _say(axes, "no search")
        return
    axes.step(course.seconds, course.costs, where="post", color="tab:red", label="best routes")
    axes.step(course.seconds, course.lower, where="post", color="tab:blue", label="lower bound")
    axes.set(xlabel="seconds", ylabel=course.objective, xlim=(0, None), ylim=course.limits)
    _legend(axes, axes.lines)


def _legend(axes: Axes, handles: Sequence[Artist]) -> None:
    if handles:
        spacing = {"ncols": 5, "columnspacing": 1.2, "handlelength": 1.4, "fontsize": 9}
        axes.legend(
            handles=handles, loc="lower right", bbox_to_anchor=(1, 0.99), frameon=False, **spacing
        )


def _say(axes: Axes, text: str) -> None:
    axes.text(0.5, 0.5, text, ha="center", color="0.5", transform=axes.transAxes)
    axes.set(xticks=[], yticks=[])
