"""The rules of a route beyond one load, one hard window, and a return to the depot.

Each is one file, on the contract of `bcp.scaling.rule`.
"""

from bcp.model.instance import Instance
from bcp.rules.arc_costs import ArcCosts
from bcp.rules.breaks import BreakRule
from bcp.rules.distance import DistanceLimit, DrivingLimit
from bcp.rules.duration import DurationRule
from bcp.rules.end_depots import EndDepots
from bcp.rules.max_stops import MaxStops
from bcp.rules.open_routes import OpenRoutes
from bcp.rules.optional_stops import OptionalStops
from bcp.rules.own_resources import OwnResource
from bcp.rules.own_roads import OwnRoads
from bcp.rules.pickups import PickupLoad
from bcp.rules.releases import ReleaseRule
from bcp.rules.setups import Setups
from bcp.rules.several_loads import FurtherLoad
from bcp.rules.several_windows import SeveralWindows
from bcp.rules.shifts import Shifts
from bcp.rules.shipments import Shipments
from bcp.rules.side_constraints import SideConstraints
from bcp.rules.skills import Skills
from bcp.rules.soft_windows import SoftWindows
from bcp.rules.timetable import TimetableRule
from bcp.rules.trips import Trips
from bcp.rules.waypoints import Waypoints
from bcp.scaling.rule import Property, Rule

# The loads come last, so that labels are shorter in a search that leaves them out.
RULES: tuple[type[Rule], ...] = (
    SeveralWindows,
    SoftWindows,
    Skills,
    ArcCosts,
    OwnRoads,
    Setups,
    OptionalStops,
    Shifts,
    EndDepots,
    OpenRoutes,
    Waypoints,
    SideConstraints,
    DurationRule,
    BreakRule,
    ReleaseRule,
    TimetableRule,
    DistanceLimit,
    DrivingLimit,
    OwnResource,
    Shipments,
    MaxStops,
    Trips,
    FurtherLoad,
    PickupLoad,
)


def rules_in_use(instance: Instance) -> list[type[Rule]]:
    fleet = instance.vehicle_types
    return [rule for rule in RULES if any(rule.applies(instance, vehicle) for vehicle in fleet)]


def rules_without(needed: Property, instance: Instance) -> list[str]:
    """In words, the instance's rules that do not keep it."""
    return [rule.described(instance) for rule in rules_in_use(instance) if needed not in rule.keeps]


def properties(instance: Instance) -> Property:
    """Those that all the instance's rules keep."""
    kept = ~Property(0)
    for rule in rules_in_use(instance):
        kept &= rule.keeps
    return kept
