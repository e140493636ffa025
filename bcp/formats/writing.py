"""Saves a result in the format that the file's name asks for."""

from bcp.errors import InputError
from bcp.formats import result_json, schedule, sol
from bcp.formats.files import check_writable, replace_file
from bcp.formats.text import FilePath
from bcp.result import Result

RENDERERS = {".sol": sol.render, ".json": result_json.render, ".csv": schedule.render}


def write(result: Result, path: FilePath) -> None:
    suffix = check_writable(path, RENDERERS)
    if result.cost is None and suffix != ".json":
        raise InputError(f"not written: the status is {result.status}, with no routes", path)
    replace_file(path, RENDERERS[suffix](result).encode())
