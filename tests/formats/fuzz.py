"""Damages small files of each format at random. Only `InputError` may come of reading them.

For a longer run than the tests': python -m tests.formats.fuzz ROUNDS
"""

import json
import logging
import re
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from contextlib import chdir
from functools import cache
from pathlib import Path
from random import Random

import bcp
from bcp.batch.references import read_table
from bcp.driver.diagnosis import diagnose
from bcp.driver.scale import scale
from bcp.formats import result_json
from bcp.rules import properties

SAMPLES = {
    "solomon.txt": "kite\nVEHICLE\nNUMBER CAPACITY\n4 10\nCUSTOMER\nCUST NO. XCOORD. YCOORD.\n"
    "0 0 0 0 0 50 0\n1 0 3 4 0 10 2\n2 -4 3 5 20 30 2\n",
    "points.vrp": "NAME : a\nTYPE : CVRPTW\nDIMENSION : 3\nVEHICLES : 2\nCAPACITY : 10\n"
    "SERVICE_TIME : 2\nSCALE : 10\nEDGE_WEIGHT_TYPE : EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 3\n"
    "3 4 3\nDEMAND_SECTION\n1 0\n2 4\n3 5\nTIME_WINDOW_SECTION\n1 0 50\n2 0 10\n3 20 30\n"
    "DEPOT_SECTION\n1\n-1\nEOF\n",
    "fleet.vrp": "DIMENSION : 3\nVEHICLES : 2\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
    "EDGE_WEIGHT_FORMAT : LOWER_ROW\nEDGE_WEIGHT_SECTION\n3\n5 4\nDEMAND_SECTION\n1 0\n2 0\n3 5\n"
    "DEPOT_SECTION\n1\n2\nCAPACITY_SECTION\n1 5\n2 9\nVEHICLES_DEPOT_SECTION\n1 1\n2 2\n"
    "VEHICLES_FIXED_COST_SECTION\n1 10\n2 20\nVEHICLES_UNIT_DISTANCE_COST_SECTION\n1 1\n2 1.5\n",
    "globe.csv": "name;lat;lon;demand;opens;closes;service (h);soft due;lateness cost\n"
    "Depot;52,09;5,12;0;07:00;18:00;0;;\nInn;52,02;5,22;14;12:30;1:30 PM;0,25;13:00;2\n",
    "stops.csv": "id,name,type,x,y,demand,windows\n"
    "7,Yard,depot,0,0,0,0-50\n8,Inn,,0,3,4,0-10; 20-30\n9,Mill,,4,3,5,\n",
    "matrix.csv": ",Yard,Mill,Inn\nYard,0,5,3\nMill,5,0,4.5\nInn,3,inf,0\n",
    "vans.csv": "name,capacity,count,fixed cost,distance cost,depot\nvan,5,2,10,1.5,Yard\n",
    "night.csv": "Store name,GPS,Weight (kg),Slot,Dwell\nMain depot,48.1 11.5,,8 PM-6 AM,\n"
    "Inn,48.2 11.5,0.5 t,1:00-1:30 AM; after 0400,PT15M\nMill,48.1 11.6,7,2200-23.30,1h 5m\n",
    "dated.csv": "lat,lon,from,to,service\n48,11,1714975200,1715022000,0\n"
    "48.1,11,1714986900,1715003100,300\n",
    "cordeau.txt": "6 1 1 2\n0 10\n0 20\n1 0 3 5 4 1 2 1 2 10 40\n2 0 0 0 0 0 0 0 99\n"
    "3 9 0 0 0 0 0 0 99\n",
    "trips.csv": "from,to,time (s)\nYard,Inn,3\nYard,Mill,5\nInn,Mill,null\n",
    "vroom.json": '{"vehicles": [{"id": 1, "start_index": 0, "capacity": [4], "speed_factor": 0.8, '
    '"breaks": [{"id": 1, "service": 5, "time_windows": [[0, 9]]}], "costs": {"fixed": 7}}], '
    '"jobs": [{"id": 2, "location_index": 1, "delivery": [1], "priority": 3, "setup": 2}], '
    '"matrices": {"car": {"durations": [[0, 3], [4, 0]], "distances": [[0, 30], [40, 0]]}}}',
    "osrm.json": '{"code": "Ok", "durations": [[0, 3, 5], [3, 0, null], [5, 4.5, 0]]}',
    "plan.csv": "route,vehicle,stop,name,distance\n1,0,0,0,0\n1,0,1,1,3\n1,0,2,2,7\n1,0,3,0,12\n",
    "best.csv": "instance,customers,vehicles,cost,proven\nR101,25,8,617.1,yes\nR102,,,547,no\n",
    "plan.sol": "Route #1: 1\nRoute #2: 2\nVehicle types: 0 0\nCost 16\n",
}
TARGETS = [*SAMPLES, "plan.json"]

WORDS = [
    "", "0", "1", "-1", "2", "0.5", "1,250", "-0", "nan", "inf", "-inf", "1e999", "1e308", "1e-320",
    "1e-9", "1e18", "2147483647", "9" * 30, "9" * 5000, "1_0", "0x1", "\N{SUPERSCRIPT TWO}",
    "\N{ARABIC-INDIC DIGIT THREE}", "25:61", "08:30", "null", "true", "[]", "{}", '"a"', "[" * 5000,
    '"', ",", ";", ":", "\t", "\n", "\r", "\f", "\0", "\ufeff", "#", "EOF", "depot", "sep=;",
    "0830", "12.30", "PM", "15 min", "9 t", "0001-01-01 00:00", "9999-12-31T23:00Z", "1714975200",
]  # fmt: skip


def damaged(text, random):
    for _ in range(random.choice([1, 1, 1, 2, 4])):
        separator = random.choice([r"(\n)", r"([\s,;:]+)", r"([\s,;:]+)", r"(\d+)", r"(.)"])
        parts = re.split(separator, text)
        at, other = random.randrange(len(parts)), random.randrange(len(parts))
        match random.randrange(9):
            case 0:
                del parts[at : at + 2]
            case 1:
                parts[at:at] = parts[other : other + 2]
            case 2:
                parts[at], parts[other] = parts[other], parts[at]
            case 3:
                del parts[at:]
            case _:
                parts[at] = random.choice(WORDS)
        text = "".join(parts)
    data = bytearray(text.encode(random.choice(["utf-8"] * 9 + ["utf-16"])))
    if data and random.random() < 0.1:
        data[random.randrange(len(data))] = random.randrange(256)
    return data


def use(name):
    """Read the file as a user would, and take an instance as far as the search's door."""
    if name == "best.csv":
        read_table(name)
    elif name.startswith("plan"):
        str(bcp.check("solomon.txt", name))
        if name.endswith(".json"):
            str(bcp.read_result(name, bcp.read("solomon.txt")))
    else:
        path, options = {
            "globe.csv": (name, {"speed": 30, "capacity": 20}),
            **dict.fromkeys(["night.csv", "dated.csv"], (name, {"speed": 30, "capacity": 900})),
            **dict.fromkeys(
                ["matrix.csv", "trips.csv", "osrm.json"],
                ("stops.csv", {"times": name, "capacity": 9, "time_unit": "min"}),
            ),
            "stops.csv": (name, {"capacity": 9}),
            "vans.csv": ("stops.csv", {"fleet": name}),
        }.get(name, (name, {}))
        instance = bcp.read(path, **options)
        if instance.customers and not diagnose(instance, properties(instance)):
            scale(instance)


@cache
def saved_result():
    content = json.loads(result_json.render(bcp.solve_vrptw("solomon.txt")))
    content["stats"] |= {"seconds": 0.5, "phase_seconds": {}}  # so that a seed names one file
    content["history"] = [content["history"][-1] | {"seconds": 0.5}]
    return json.dumps(content, indent=1)


def fuzz(name, seeds):
    """How many damaged files were read and refused, and a seed for each other outcome."""
    outcomes, faults = Counter(), {}
    with tempfile.TemporaryDirectory() as folder, chdir(folder), warnings.catch_warnings():
        for sample, text in SAMPLES.items():
            Path(sample).write_text(text)
        whole = SAMPLES.get(name) or saved_result()
        warnings.simplefilter("error")
        for seed in seeds:
            Path(name).write_bytes(damaged(whole, Random(seed)))
            try:
                use(name)
                outcomes["read"] += 1
            except bcp.InputError as error:
                outcomes["refused"] += 1
                texts = [error.cause, *getattr(error, "questions", ())]
                if any("\n" in text.replace("\n    --", "") for text in texts):
                    faults.setdefault(f"several lines: {error.cause[:30]!r}", seed)
            except Exception as error:
                frames = traceback.extract_tb(error.__traceback__)
                where = [frame for frame in frames if "/bcp/" in frame.filename][-1]
                faults.setdefault(f"{type(error).__name__} in {where.name}: {where.line}", seed)
    return outcomes, faults


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    clean = True
    for target in TARGETS:
        counts, found = fuzz(target, range(int(sys.argv[1])))
        print(target, dict(counts), *(f"\n  seed {seed}: {what}" for what, seed in found.items()))
        clean &= not found
    sys.exit(not clean)
