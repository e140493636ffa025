"""Saves a result in the format that the file's name asks for."""

from collections.abc import Callable
from pathlib import Path

from bcp.errors import InputError
from bcp.formats import result_json, sol
from bcp.formats.plans import geojson, page, schedule, spreadsheet
from bcp.formats.text import Place
from bcp.formats.vroom import answer
from bcp.model.instance import Instance
from bcp.result import Result
from bcp.system.files import FilePath, check_writable, replace_file

RENDERERS: dict[str, Callable[[Result], str | bytes]] = {
    ".sol": sol.render,
    ".json": result_json.render,
    ".csv": schedule.render,
    ".xlsx": spreadsheet.render,
    ".html": page.render,
    ".geojson": geojson.render,
}


def write(result: Result, path: FilePath) -> None:
    suffix = check_writable(path, RENDERERS)
    check_suitable(result.instance, path)
    if result.cost is None and (suffix != ".json" or _is_for_vroom(path)):
        raise InputError(f"not written: the status is {result.status}, with no routes", path)
    content = (answer.render if _is_for_vroom(path) else RENDERERS[suffix])(result)
    replace_file(path, content.encode(errors="replace") if isinstance(content, str) else content)


def check_suitable(instance: Instance, path: FilePath) -> None:
    if Path(path).suffix.lower() == ".geojson" and not instance.geographic:
        raise InputError("GeoJSON needs stops with a latitude and a longitude", path)
    if _is_for_vroom(path):
        with Place(Path(path)).blame():
            answer.origin_of(instance)


def _is_for_vroom(path: FilePath) -> bool:
    return Path(path).name.lower().endswith(answer.SUFFIX)
