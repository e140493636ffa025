"""Shows that the tests bite: each fault below is put into a copy, where some test must then fail.

python -m tests.mutants [PART-OF-A-NAME] [--certificates CASES]

With `--certificates`, the faulty solver instead writes certificates for so many small instances,
and the checker must reject each claim that brute force shows to be wrong.
"""

import argparse
from contextlib import contextmanager

from tests.tools.scratch_copy import build, python, scratch_copy

PRICER, MASTER = "tests/pricing", "tests/formulation tests/enumeration tests/price_and_cut"
FURTHER, THREADS = "tests/pricing/test_resources.py", "tests/pricing/test_threads.py"
RULES = "tests/price_and_cut/test_rules.py"
BRANCHING = "tests/branching"
LENGTHS = "tests/cuts/test_length.py"
RUIN = "tests/heuristics/test_ruin.py"
CHOICES, VARIANTS = "tests/pricing/test_choices.py", "tests/rules/test_variants.py"
PAIRS, SHIPMENTS = "tests/pricing/test_pairs.py", "tests/rules/test_shipments.py"
DAYS, TIMETABLE = "tests/rules/test_whole_days.py", "native/resources/timetable.c"
C, R, F, M = "native/labeling/", "native/resources/", "bcp/formulation/", "bcp/model/"
A, ARC_CUTS = "bcp/arcflow/cuts/", "tests/arcflow/test_cuts.py"
S = "bcp/scaling/"
K, SAVING = "bcp/checkpoints/", "tests/checkpoints"
V, CHECKER = "bcp/certificates/checker/", "tests/certificates"
WORKERS = "tests/parallel/test_proofs.py"
DEPTH_FIRST, PROPAGATION = "bcp/tsptw/depth_first.py", "tests/tsptw/test_propagation.py"
# By name: the file, its text, the faulty text, and the tests that should notice.
FAULTS = {
    "dominance ignores time": (
        C + "settling.c", "query->time = label->time;", "query->time = INT32_MAX - 1;", PRICER),
    "dominance ignores load": (
        C + "settling.c", "load_blind ? INT32_MAX : label->load", "load_blind + 99999", PRICER),
    "dominance ignores ng-memory": (
        C + "settling.c", "~half_of(label->bits, w) & in_reach[w];", "0;", PRICER),
    "dominance ignores cuts": (
        C + "settling.c", "~half_of(remainders_of(context, label), w);", "0;", PRICER),
    "the cache ignores cuts": (
        C + "settling.c", "label), layout->visited);", "label), remainders_of(context, label));",
        PRICER),
    "a rival pays for no cut": (
        C + "layout.h", "one[w] & ~other[w]", "one[w] & 0", PRICER),
    "a given path forgets nothing": (
        C + "tally.h", "& -kept)", "& -(kept | 1))", PRICER),
    "a candidate with memories bars others": (
        C + "extension.c", "return !bits && context", "return context", PRICER),
    "a loaded candidate bars others": (
        C + "extension.c", "label->load <= labeling->", "label->load >= labeling->", PRICER),
    "an arc's threshold ignores load": (
        C + "extension.c", "cached.load <= arc->load_floor ?", "true ?", PRICER),
    "completion bounds are too tight": (
        C + "completion_bounds.c", "below - least[v]", "below - least[v] - 1", PRICER),
    "fixing closes arcs early": (
        C + "fixing.c", "top - closes[a] : 0", "top - closes[a] - 1 : 0", PRICER),
    "the cache is asked after the cuts have counted a visit": (
        C + "labeling.h", "(int64_t)label->due", "(int64_t)0", PRICER),
    "a candidate with remainders bars others": (
        C + "remainders.h", "return !bits;", "return true;", PRICER),
    "a join overlooks some overflows": (
        C + "remainders.h", "|= lowest_bits(remainder.value) <<", "|= 1u <<", PRICER),
    "a share's labels are not extended": (
        C + "labeling.c", "s = 0; s < labeling->share_count && labeling->fresh_interval",
        "s = share != labeling->shares; s < labeling->share_count && labeling->fresh_interval",
        THREADS),
    "the last labels before the meeting are not extended": (
        C + "search.c", "    labeling_flush(labeling);", "", PRICER),
    "an abandoned search gives paths": (
        C + "concatenation.c", "search->labelings[FORWARD].abandoned", "false", THREADS),
    "a discount on the cuts gives a bound": (
        "pricing/options.py", " or self.cut_discount)", ")", PRICER),
    "a discount on the cuts lowers the paths' costs": (
        C + "layout.c", "percent ? arena_copy", "false ? arena_copy", PRICER),
    "a beam leaves out the favoured arcs": (
        C + "labeling.c", "!(favoured && favoured[number])", "(favoured || true)", PRICER),
    "enumeration ignores time": (
        C + "partials.c", "one->time <= other->time && ", "", PRICER),
    "enumeration compares only the first 64 vertices": (
        C + "partials.c", "differs |= rival", "differs |= w ? 0 : rival", PRICER),
    "dominance ignores further resources": (
        C + "settling.c", "pack_state(labeling, label, query->states.most);",
        "memset(query->states.most, 63, 4 * context->state_width);", FURTHER),
    "the cache ignores further resources": (
        C + "settling.c", " || labeling->extended)", ")", FURTHER),
    "a rival need not be lighter": (
        C + "rivals.h", "(rival->load > label->load)", "false", PRICER),
    "a rival may remember more": (
        C + "rivals.h", "worse |= rival->bits[w] & ~label->bits[w];", ";", PRICER),
    "a rival ignores short cycles": (
        C + "rivals.h", "context->network->cycle > 1", "false", PRICER),
    "a rival ignores further limits": (
        C + "rivals.h", "rate ? 0 : excess;", "rate ? 0 : 0;", FURTHER),
    "a rival ignores the waiting to come": (
        C + "rivals.h", "tolls += excess * context->tolls[w].rate;", "", FURTHER),
    "a neighbour is out of reach by load too soon": (
        C + "network.c", "MAX(reach->load, arc->heaviest)", "MAX(reach->load, arc->heaviest - 1)",
        PRICER),
    "a neighbour is out of reach by a load that is left out": (
        C + "settling.c", " && !context->options->ignore_load)", ")", PRICER),
    "a deadline is too early": (
        C + "lateness.h", "- network->due[label->vertex]", "- network->due[label->vertex] + 1",
        PRICER),
    "lateness is bounded at the highest rate": (
        C + "search.c", "lateness[v] < least_rate", "lateness[v] > least_rate", PRICER),
    "labels in the order of load ignore gaps": (
        C + "network.h", "&direction->load_gaps,", "&direction->gaps,", PRICER),
    "further resources do not keep a candidate from barring others": (
        C + "extension.c", "!extended && !ends", "!ends", FURTHER),
    "enumeration ignores further resources": (
        C + "partials.c", "enumeration->resources.width && !whole", "false", FURTHER),
    "dominance ignores the waiting to come": (
        C + "buckets.c", "(Toll){rate, coarse,", "(Toll){MIN(rate, 1), 0,", FURTHER),
    "a block's ideal is as heavy as its heaviest label": (
        C + "buckets.c", "MIN(ideal->load[own]", "MAX(ideal->load[own]", PRICER),
    "a block's ideal remembers what any of its labels does": (
        C + "buckets.c", "least & word", "least | word", PRICER),
    "plain paths bound the same side": (
        C + "plain_bounds.c", "&plain.labelings[!side],", "&plain.labelings[side],", FURTHER),
    "a join ignores the latest departure": (
        R + "duration.c", "- state[DEPARTURE];", "+ 99999;", FURTHER),
    "a join leaves pickups too little room": (
        R + "pickups.c", "limit - state[KEPT]", "limit - state[PEAK]", FURTHER),
    "a one-way resource is searched from both ends": (
        C + "search.h", " || context->resources.forward_only", "", FURTHER),
    "local search joins states that leave no room": (
        R + "resources.c", "!each->kind->room)", "true)", RUIN),
    "local search keeps the states after an insertion": (
        "native/ruin/routes.c", "route, after + 1, size_of", "route, after + 2, size_of", RUIN),
    "partitions overcharge for slack": (
        "native/partition/search.c", "waste[v] > level->spare[v]", "waste[v] >= level->spare[v]",
        MASTER),
    "a trial's bound counts for its parent": (
        "bcp/colgen/pricing.py", "if not self._trial:", "if True:", "tests/price_and_cut"),
    "a relaxation keeps only the arcs of its best path": (
        "bcp/colgen/labeling.py", "ignore_load=True)\n        small",
        "ignore_load=True, below=min(relaxed.least) + 1)\n        small",
        "tests/price_and_cut"),
    "a bound is its duals' objective": (
        "bcp/colgen/pricing.py", "of(duals, priced.least)", "of(duals, [0])", MASTER),
    "a part of the partitions is not searched": (
        "bcp/enumeration/partitions.py", "range(parts)", "range(1)", MASTER),
    "a narrowed enumeration counts as whole": (
        "bcp/colgen/pricers.py", "options = replace(options, below=found.below)", "pass",
        "tests/colgen"),
    "the bound counts one route": (
        F + "duals.py", "gain = most[0] * min", "gain = min", MASTER),
    "the bound is a unit too high": (
        F + "duals.py", "math.ceil(Fraction", "1 + math.floor(Fraction", MASTER),
    "duals keep a wrong sign": (
        F + "duals.py", "np.isfinite(rows.lower), np.inf, 0", "True, np.inf, 0", MASTER),
    "the fixing threshold is too low": (
        F + "duals.py", "self.scaled_bound + 1", "self.scaled_bound", MASTER),
    "a heuristic search gives a bound": (
        "pricing/pricer.py", "done and not options.heuristic", "done", PRICER),
    "a short list counts as complete": (
        "bcp/enumeration/partitions.py", "min(target, reach)", "target", MASTER),
    "the assignment bound counts too few routes": (
        "bcp/bounds/arc_lp.py", "+ min(int(visits[0])", "+ max(int(visits[0])", MASTER),
    "the radial bound overrates the load": (
        "bcp/bounds/arc_bound.py", "(1 << LOAD_BITS) - self._demand[rows, None]", "0", MASTER),
    "a customer is put first before it opens": (
        F + "symmetry.py", "(opens[first] > opens[second])", "(opens[first] < 0)", MASTER),
    "customers with other arcs are swapped": (
        F + "symmetry.py", "alike & in_time & earlier", "in_time & earlier", MASTER),
    "a search cut short ends the pricing": (
        "bcp/colgen/pricers.py", "None if found.bound is None else min(0, found.bound)",
        "min(0, found.bound or 0)", MASTER),
    "an inexact objective counts as a bound": (
        "bcp/colgen/generation.py", "self._run.tree.checkpoint()",
        "self._run.prove(int(self.optimum.objective))", MASTER),
    "a search that is cut short proves a bound for the fleets before it": (
        "bcp/colgen/pricers.py", "least if least == bounds else None", "least or [0]", MASTER),
    "the load alone has too little room": (
        F + "graphs.py", "np.full(graph.vertices, graph.capacity)",
        "np.full(graph.vertices, graph.capacity // 2)", MASTER),
    "the arcs allow one route too few": (
        "bcp/bounds/arc_lp.py", "bounds < cutoff).max(initial=0))",
        "bounds < cutoff).max(initial=1)) - 1", "tests/formulation/test_bounds.py"),
    "the other fleets carry nothing": (
        "bcp/bounds/counts.py", "demand - (each @ most - each * most)", "demand", MASTER),
    "a node that is set aside is lost": (
        "bcp/search/tree.py", "self.push(OpenNode(self._active_bound, 0.0, node))", "pass", MASTER),
    "the bound leaves out the skips": (
        F + "duals.py", " + sum(gains[driven:])", "", RULES),
    "a skip takes a vehicle in a partition": (
        "bcp/enumeration/partitions.py", "rows.vehicle_fleets", "rows.groups.shape[1]", RULES),
    "the load of optional customers needs vehicles": (
        S + "fleet_bounds.py", "int(amounts @ problem.required)", "int(amounts.sum())", RULES),
    "the radial bound carries optional demand": (
        "bcp/bounds/arc_bound.py", "capacity) * problem.required", "capacity)", RULES),
    "a k-path cut takes an optional customer as served": (
        "bcp/cuts/k_path.py", "problem.required[customers].all()", "True", RULES),
    "a capacity cut exempts a customer whose demand it counts": (
        "bcp/cuts/optional.py", "optional[counted:] + 1", "optional + 1", "tests/cuts"),
    "customers are swapped whatever the rules": (
        F + "symmetry.py", "fleet.keeps(Property.SWAPPABLE)", "True", RULES),
    "one rule that keeps a property is enough": (
        S + "problem.py", "all(needed in rule.keeps for rule in self.rules)",
        "not self.rules or any(needed in rule.keeps for rule in self.rules)", "tests/rules"),
    "a sum that only some fleets limit gives cuts": (
        S + "problem.py", "len(self.fleets), MAX_RESOURCE + 1)", "len(self.fleets), 2)",
        "tests/rules"),
    "a limit on stops counts the way home": (
        "bcp/rules/max_stops.py", "self.visits[arcs.head % arcs.sink]", "1 + 0 * arcs.head",
        "tests/rules"),
    "deadlines need not be whole though durations count": (
        S + "ticks.py", "* _counts_duration(instance)", "* 0", "tests/rules/test_days.py"),
    "an idle stretch is left out though a route waits through it": (
        S + "timeline.py", " and event <= first_deadline", "", "tests/rules/test_days.py"),
    "a checkpoint loses the active node": (
        "bcp/search/tree.py", "[OpenNode(self._active_bound, 0.0, self._active), ", "[", SAVING),
    "a checkpoint gives siblings one restriction": (
        K + "nodes.py", "_restriction(node.restriction)))",
        "_restriction((last or node).restriction)))", SAVING),
    "a checkpoint's nodes go on without their plan": (
        K + "checkpoint.py", "if cost != saved.cost:", "if False:", SAVING),
    "a checkpoint's bound meets another problem": (
        K + "checkpoint.py", "problem_fingerprint(run.problem)", "'any'", SAVING),
    "a checkpoint loses the further resources": (
        K + "nodes.py", "resources=further", "resources=()", SAVING),
    "workers: the bound ignores the nodes that are lent": (
        "bcp/search/tree.py", "cutoff, *lent)", "cutoff)", WORKERS),
    "workers: a checkpoint ignores the nodes that are lent": (
        "bcp/search/tree.py", ", *self.lent.values()]", "]", WORKERS),
    "workers: a lost node is dropped": (
        "bcp/parallel/jobs.py", "self._tree.push(entry :=", "(entry :=", WORKERS),
    "workers: nothing stands in for a node under strong branching": (
        "bcp/parallel/jobs.py", "[key] = OpenNode(bound,", "[key] = OpenNode(2**62,", WORKERS),
    "workers: a plan is taken on trust": (
        "bcp/parallel/coordinator.py", "report.cutoff < run.incumbent.cutoff", "False", WORKERS),
    "workers: a resource is taken on trust": (
        "bcp/parallel/portability.py", "found != expected", "False",
        "tests/parallel/test_portability.py"),
    "a rank-1 cut is too tight": (
        F + "rows.py", "sum(self.weights) //", "(sum(self.weights) - 2) //", "tests/cuts"),
    "a capacity cut rounds up too far": (
        "bcp/cuts/capacity.py", "-(-int(demand", "-(-1 - int(demand", "tests/cuts"),
    "a k-path cut takes a deadline as missed": (
        "bcp/cuts/path_search.py", "clock > stops[stop, 1]", "clock >= stops[stop, 1]",
        "tests/cuts"),
    "a contracted set is asked for a route too many": (
        "bcp/cuts/k_path.py", "Row(np.array(members), k)", "Row(np.array(members), k + 1)",
        "tests/cuts"),
    "a window branch leaves a gap": (
        "bcp/branching/time_windows.py", "split + 1, MAX", "split + 9, MAX", "tests/branching"),
    "a vehicle branch leaves a gap": (
        "bcp/branching/vehicles.py", "fewer + 1, math", "fewer + 2, math", "tests/branching"),
    "tours: a two-job cut takes an arc in time as late": (
        A + "two_job.py", "other] > network.closes", "other] >= network.closes", ARC_CUTS),
    "tours: a shrinking cut is too tight": (
        A + "shrinking.py", "(barred is None)", "1", ARC_CUTS),
    "tours: a generalised tournament tries one order": (
        A + "generalised_tournament.py", "if not has_feasible_order(", "if (", ARC_CUTS),
    "tours: a V-lifting takes a quicker detour": (
        A + "v_lifted.py", " and no_quicker", "", ARC_CUTS),
    "tours: a concatenation tries one order": (
        A + "concatenation.py", "in permutations(pieces)", "in [pieces]", ARC_CUTS),
    "tours: an SD cut loses its destinations' share": (
        A + "handles.py", "heads.sum() + teeth", "(heads & tails).sum() + teeth", ARC_CUTS),
    "tours: a 2-matching cut loses its teeth's share": (
        A + "handles.py", " + teeth.sum()", " + teeth.any()", ARC_CUTS),
    "tours: propagation overcharges for a swap": (
        DEPTH_FIRST, "min(out + into, swap)", "out + into", PROPAGATION),
    "tours: propagation keeps the multiplier of a purged cut": (
        DEPTH_FIRST, "if not stack.met_at[cut]:", "if True:", PROPAGATION),
    "tours: propagation takes a deadline as missed": (
        DEPTH_FIRST, "one] > node[LATEST, one]", "one] >= node[LATEST, one]", PROPAGATION),
    "checker: dominance ignores the load": (
        V + "labeling.py", "its_load <= load and ", "", CHECKER),
    "checker: dominance ignores the cuts": (
        V + "labeling.py", "2 * LARGE), penalties)", "2 * LARGE), 0 * penalties)", CHECKER),
    "checker: the quick test of dominance ignores the load": (
        V + "labeling.py", "range(-((empty[side] - load) // width), ", "range(", CHECKER),
    "checker: the quick test of dominance ignores the state": (
        V + "labeling.py", "level], worst)", "level], cost)", CHECKER),
    "checker: a cut forgets nothing": (
        V + "labeling.py", " * memory[entry - stops, tail, head]", "", CHECKER),
    "checker: a deadline that is met counts as missed": (
        V + "labeling.py", "amount <= high", "amount < high", CHECKER),
    "checker: a join just in time counts as late": (
        V + "labeling.py", "time + its_time > 0", "time + its_time >= 0", CHECKER),
    "checker: a join overcharges for the cuts": (
        V + "labeling.py", "value >= limits[entry]", "value + 1 >= limits[entry]", CHECKER),
    "checker: a backward label reads a memory forward": (
        V + "labeling.py", "(stop, before) if side else (before, stop)", "before, stop", CHECKER),
    "checker: a walk at minus one passes": (
        V + "routes.py", "least[0] >= 0", "least[0] >= -1", CHECKER),
    "checker: only the first vehicle type is priced": (
        V + "claim.py", "range(len(integers.capacities))", "range(1)", CHECKER),
    "checker: the routes need not reach the bound": (
        V + "claim.py", "goal = max(goal, cost)", "pass", CHECKER),
    "checker: a penalty may be negative": (
        V + "duals.py", '= cut.integer("penalty", 0)', '= cut.integer("penalty")', CHECKER),
    "checker: a capacity cut's dual may be negative": (
        V + "duals.py", 'cut.integer("dual", 0)', 'cut.integer("dual")', CHECKER),
    "checker: the vehicles' dual takes the wrong side": (
        V + "duals.py", "fewest if dual > 0 else most", "most if dual > 0 else fewest", CHECKER),
    "checker: rank-1 cuts cost the bound nothing": (
        V + "duals.py", "objective -= int(", "objective -= 0 * int(", CHECKER),
    "checker: the bound is a unit too high": (
        V + "duals.py", "-(-objective // scale)", "1 + objective // scale", CHECKER),
    "checker: sums may overflow": (
        V + "duals.py", "(size + 2) * change >= LARGE", "False", CHECKER),
    "checker: a cut may name a customer twice": (
        V + "certificate.py", " == len(set(customers))", "", CHECKER),
    "checker: a leaf may be missing": (
        V + "branches.py", 'raise Flaw("the file ends', 'Flaw("the file ends', CHECKER),
    "checker: a vehicle branch leaves a gap": (
        V + "branches.py", "[group], count + 1", "[group], count + 2", CHECKER),
    "lengths: a route may not use up its limit": (
        S + "lengths.py", "ends <= 0", "ends < 0", LENGTHS),
    "lengths: the direct way is the shortest": (
        S + "lengths.py", "while len(changed):", "while False:", LENGTHS),
    "lengths: the paths need every edge of the tree": (
        S + "lengths.py", "+ forests +", "+ forests[0] +", LENGTHS),
    "lengths: no route passes through an optional customer": (
        S + "fleet_bounds.py", "required), detour)", "required))", LENGTHS),
    "lengths: a cut asks for the routes that were guessed": (
        "bcp/cuts/length.py", "limit.paths_for(required[members])", "guess.routes", LENGTHS),
    "rows: a branch on a flow skips a number": (
        "bcp/branching/clusters.py", "lower=fewer + 1", "lower=fewer + 2", BRANCHING),
    "rows: a row from branching leaves when it is slack": (
        "bcp/master/restricted.py", " & ~self.rows.cuts.branching", "", BRANCHING),
    "rows: enumeration keeps one of two orders that cost the same": (
        C + "partials.c", "lead + strictly", "lead + 0 * strictly", BRANCHING),
    "rows: a partial plan gives way to one with less budget": (
        "native/partition/search.c", "+ less_budget", "+ 0 * less_budget", "tests/enumeration"),
    "checker: the rows of a branch on a flow skip a number": (
        V + "branches.py", "(arcs, 1, count + 1)", "(arcs, 1, count + 2)", CHECKER),
    "checker: both sides of a branch bar the same type": (
        V + "branches.py", "types != kind if yes else kind", "kind", CHECKER),
    "checker: a forced arc is the only one to leave the depot": (
        V + "branches.py", "&= tail == 0", "= False", CHECKER),
    "variants: a resource with a cost has soft limits": (
        C + "search.c", "toll_on(each, w - each->first)", "each->rate", CHOICES),
    "variants: halves are joined without a resource's cost": (
        R + "resources.c", "(resource.given.cost && resource.rate)", "false", CHOICES),
    "variants: a join overlooks a delay": (
        C + "joining.c", "time = crossed->time;", ";", CHOICES),
    "variants: two halves may each leave a break to the other": (
        R + "breaks.c", "count_of(resource) - state[0];", "count_of(resource);", CHOICES),
    "variants: a path that owes a visit dominates one that does not": (
        R + "together.c", "state[LAG] = -state[LEAD];", "state[LAG] = 0;", CHOICES),
    "variants: an excluded prefix dominates another": (
        R + "excluded.c", "state[NODE] = branch[TO];", "state[NODE] = -branch[TO];", CHOICES),
    "variants: enumeration never returns to a waypoint": (
        C + "partials.c", "&= ~network->waypoints[w];", "&= UINT64_MAX;", CHOICES),
    "variants: customers remember waypoints": (
        "pricing/pricer.py", "= graph.waypoints[:, None]", "= True", CHOICES),
    "variants: a constraint's dual is charged to every fleet": (
        F + "duals.py", "present &= cuts.counts_flow(entries, fleet)", "pass", VARIANTS),
    "variants: a constraint's row is rounded up": (
        F + "rows.py", "amounts // step,", "-(-amounts // step),", VARIANTS),
    "variants: a plan need not keep the constraints": (
        S + "problem.py", "return bool(sum(sums) <= self.limit)", "return True", VARIANTS),
    "variants: a join ignores the waypoints in a row": (
        R + "passing.c", "given.limit - state[0];", "given.limit;", CHOICES),
    "variants: a plan is at a waypoint only once": (
        S + "problem.py", "2 * np.count_nonzero(~is_waypoint[1:]) * in_a_run", "1", VARIANTS),
    "pairs: a label may have a pair that the other lacks": (
        C + "layout.h", "mask[w] = ~open[w];", "mask[w] = 0;", PAIRS),
    "days: an earlier label waits for nothing": (
        R + "contract.h", "resource->rate * resource->given.toll", "!!resource->given.toll", DAYS),
    "days: a piece's slope is forgotten": (
        TIMETABLE, "(int32_t)(slope % (1 << DIGIT_BITS));", "slope > 0;", DAYS),
    "days: no vehicle is late for the sake of its limit": (
        TIMETABLE, "if (!limited && piece.slope >=", "if (piece.slope >=", DAYS),
    "days: a held piece keeps one departure": (
        TIMETABLE, "(piece.held ? -paid : 0)", "0", DAYS),
    "days: a later departure is no better": (
        TIMETABLE, "limited && free < day->last_opening ?", "false ?", DAYS),
    "days: a later window is never taken": (
        TIMETABLE, "first <= from.span; first = last + 1", "!first; first = last + 1", DAYS),
    "days: a set-up is owed at one site too": (
        TIMETABLE, "tail->site == head->site ? 0 : head->setup", "head->setup", DAYS),
    "days: a trip waits for no release": (
        TIMETABLE, "*loads = MAX(*loads, *release);", ";", DAYS),
    "days: waiting does not absorb a release": (
        R + "releases.c", "MAX(busy, move->reached - loading)", "(move->reached + 0 * busy)", DAYS),
    "days: loading is rounded below a release that it can wait for": (
        R + "releases.c", "release[count / 2] <= time", "release[count / 2] < time", CHOICES),
    "days: a join ignores the releases ahead": (
        R + "releases.c", "most[BUSY] = -state[BUSY];", "most[BUSY] = 1 << 30;", DAYS),
    "days: a reload keeps the load": (
        R + "pickups.c", "if (row[RELOADS])", "if (false)", DAYS),
    "days: the horizon leaves out the breaks": (
        S + "ticks.py", " + sum(day.break_lengths)", "", DAYS),
    "days: the horizon leaves out the loading": (
        S + "ticks.py", "busy = loading + ", "busy = ", DAYS),
    "days: each trip pays the fixed cost": (
        "bcp/bounds/arc_bound.py", "(first | later) / rule.most", "first | later", DAYS),
    "pairs: a join may leave a pair open": (
        C + "layout.h", "& ~skippable[w] : open[w];", "& ~skippable[w] : 0;", PAIRS),
    "pairs: a scan skips any pair": (
        C + "layout.h", "open[w] & ~skippable[w]", "0", PAIRS),
    "pairs: a rival skips any pair": (
        C + "rivals.h", "own & context->skipping.pairs[labeling->side][w]", "own", PAIRS),
    "pairs: a shortcut costs nothing more": (
        C + "skipping.c", "MAX(excess, -most)", "MIN(excess, 0) - 9", PAIRS),
    "pairs: a shortcut may be missing": (
        C + "skipping.c", "if (!shortcut || !no_worse(shortcut, in, out))",
        "if (!shortcut) { continue; } if (!no_worse(shortcut, in, out))", PAIRS),
    "pairs: a shortcut may be slower": (
        C + "skipping.c", " || !no_worse(shortcut, in, out)", "", PAIRS),
    "pairs: any resource allows skipping": (
        "pricing/binding.py", "return only_carried and", "return", PAIRS),
    "pairs: fixing skips pairs": (
        C + "search.c", "goal == CHEAPEST_PATHS ? prices->arcs : NULL", "prices->arcs", PAIRS),
    "pairs: the last moment to close one is too late": (
        C + "pairs.c", "time > here[pair].latest", "time >= here[pair].latest", PAIRS),
    "pairs: two must close in a given order": (
        C + "pairs.c", "onward[pair].latest) &", "onward[pair].latest) |", PAIRS),
    "pairs: what is unloaded takes room beside what is loaded next": (
        "pricing/resources/carried.py", "loaded[tail] + loaded[head]",
        "unloaded[tail] + loaded[head]", PAIRS),
    "pairs: pickups alone add up beside shipments": (
        S + "loads.py", " and not shipped.any():", ":", SHIPMENTS),
    "variants: a capped charge counts as paid": (
        "bcp/driver/claims.py", "return in_full and", "return", VARIANTS),
}  # fmt: skip


@contextmanager
def copy_with(file, text, faulty):
    with scratch_copy() as copy:
        source = (copy / file).read_text()
        assert source.count(text) == 1, f"{file} no longer has {text!r} once"
        (copy / file).write_text(source.replace(text, faulty))
        if file.startswith("native"):
            build(copy, BCP_KERNELS=file.split("/")[1].replace("resources", "labeling ruin"))
        yield copy


def survivors(names):
    count = 0
    for name in names:
        *fault, tests = FAULTS[name]
        with copy_with(*fault) as copy:
            alive = python(copy, "-m", "pytest", "--exitfirst", *tests.split(), quiet=True) != 1
        print("SURVIVED" if alive else "caught  ", name, flush=True)
        count += alive
    return count


def false_proofs(names, cases):
    """With how many of the solver's faults the checker confirms a wrong claim, or cannot finish."""
    count = 0
    for name in (name for name in names if not name.startswith("checker")):
        print(f"{name}: ", end="", flush=True)
        with copy_with(*FAULTS[name][:3]) as copy:
            count += python(copy, "-m", "tests.tools.certified", str(cases)) != 0
    return count


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", default="", metavar="PART-OF-A-NAME")
    parser.add_argument("--certificates", type=int, metavar="CASES")
    args = parser.parse_args()
    names = [name for name in FAULTS if args.part in name]
    return (false_proofs(names, args.certificates) if args.certificates else survivors(names)) > 0


if __name__ == "__main__":
    raise SystemExit(main())
