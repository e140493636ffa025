"""The tuning numbers of pricing that tests and experiments vary. Work is in the clock's seconds."""

from dataclasses import dataclass


@dataclass(frozen=True)
class PricingParameters:
    paths: int = 300  # asked of each search, since many of them do not improve the LP
    # An exact search's budget is this share of all the work so far, or of the first work if that is
    # more. After the first work, a bound is due even if the duals have not settled.
    budget_share: float = 1.0
    first_bound_work: float = 3.0
    first_memory: int = 3 * 2**30  # in bytes, for one search; it grows when a search runs out
    # Rank-1 cuts get wide memories while an exact search's work, times the square of the number of
    # customers on a route, is under this.
    easy_work: float = 12.0
    support_span: int = 40  # beams try a good route's arcs for this many searches
    # A route pays few of the penalties that a label risks. So in dominance, beams disregard this
    # percentage of them.
    cut_discount: int = 50

    # Labels are ordered by load once this share of the routes has no room for one more customer.
    # Beams heed the load from half of it.
    order_share: float = 0.6
    wide_window: float = 0.5  # time may be left out if every window has this share of the day
    # An exact search of this much work is repeated with the labels in the other order. That order
    # is kept if it needs less than this share of the work.
    trial_work: float = 0.03
    trial_share: float = 0.7
    # If the second resource makes a search this many times as long, a search without it first
    # removes the arcs that no cheap route uses.
    costly_ratio: float = 4.0

    work_before_switch: float = 1.0  # if branch-and-cut suits better, it takes over after this
    # Proximal steps take the gap to be at least this share of the objective. Within their tolerance
    # for it, the LP finishes their work.
    inexact_gap: float = 4e-4
    long_route: float = 14  # with more customers on a route, strong branching prices too
