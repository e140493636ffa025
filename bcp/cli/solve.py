"""Find the best routes for an instance, and prove it."""

import argparse

import bcp
from bcp.cli.exits import Exit, complain
from bcp.cli.instance_options import add_instance_arguments, read_instance
from bcp.cli.search_options import add_search_options, search_keywords
from bcp.errors import InputError

EXAMPLES = """\
examples:
  bcp solve R101.txt --customers 50 --time-limit 60 --output R101.sol
  bcp solve A-n32-k5.vrp --json --quiet
  bcp solve stops.csv --capacity 120 --speed 30 --output plan.csv --plot plan.png
  bcp solve stops.csv --distances km.csv --times minutes.csv --fleet vans.csv
  bcp solve orders.xlsx --depot 52.09,5.12 --column demand=Crates --speed 30 -o plan.html
  bcp solve orders.xlsx --replan plan.xlsx --now 12:00 -o afternoon.xlsx
  bcp solve problem.json -o plan.vroom.json
  bcp solve R101.txt --preset classic --set relaxation=3-cycle
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_arguments(parser)
    add_solve_arguments(parser)


def add_solve_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--initial-routes",
        metavar="FILE",
        help="a solution or a schedule to start from; it is repaired if it no longer fits",
    )
    parser.add_argument(
        "--replan",
        metavar="FILE",
        help="a plan that is under way; keep what is done or begun by --now, and replan the rest",
    )
    parser.add_argument("--now", metavar="TIME", help="for --replan, as in 12:00")
    add_search_options(parser)
    add = parser.add_argument_group("long solves").add_argument
    add(
        "--checkpoint", metavar="FILE", help="save the search there, and go on from it if it exists"
    )
    add(
        "--checkpoint-every",
        type=float,
        default=60.0,
        metavar="S",
        help="save every S seconds, and at any stop (default: 60)",
    )
    add("--workers", type=int, metavar="N", help="search the tree in N processes (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="or on Dask; an address, or a .json scheduler file")
    add = parser.add_argument_group("output").add_argument
    add(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="save as .csv, .xlsx, .html, .geojson, .sol, .json or .vroom.json; may be repeated",
    )
    add(
        "--plot",
        metavar="FILE",
        help="save a picture as .png, .svg or .pdf; a stop whose name no installed font can draw "
        "is shown by its number",
    )
    add("--certificate", metavar="PROOF", help="save the proof, for `bcp verify` to check")
    add("--json", action="store_true", help="print one JSON object instead of the summary")
    add("-q", "--quiet", action="store_true", help="show no log on stderr")


def run(args: argparse.Namespace) -> Exit:
    return solve_and_report(read_instance(args), args)


def solve_and_report(instance: "bcp.Instance", args: argparse.Namespace) -> Exit:
    from bcp.certificates.writer import UnwrittenCertificateError
    from bcp.formats import result_json
    from bcp.formats.reading import with_inputs

    instance = with_inputs(instance, *args.option_files)
    _check_outputs(instance, args)
    try:
        result, certified = _solve(instance, args), True
    except UnwrittenCertificateError as error:
        complain(error)
        result, certified = error.result, False
    try:
        print(result_json.render(result).rstrip() if args.json else result, flush=True)
    finally:  # a closed pipe or a full disk must not cost the files
        saved = _save(result, args)
    if result.stop_reason is bcp.StopReason.INTERRUPT:
        return Exit.INTERRUPTED
    if not certified:
        return Exit.BAD_INPUT
    if result.cost is None:
        return Exit.INFEASIBLE if result.status is bcp.Status.INFEASIBLE else Exit.UNKNOWN
    return Exit.SUCCESS if saved else Exit.BAD_INPUT


def _check_outputs(instance: "bcp.Instance", args: argparse.Namespace) -> None:
    """Fail now, not after an hour's solve."""
    from bcp.formats.writing import RENDERERS, check_suitable
    from bcp.system.files import check_apart, check_writable

    own = args.initial_routes, args.replan, args.scheduler, args.checkpoint, args.certificate
    check_apart([*args.output, args.plot], [*instance.source.files, *own])
    for path in args.output:
        check_writable(path, RENDERERS)
        check_suitable(instance, path)
    if args.plot is not None:
        from bcp.report.plots import SUFFIXES

        check_writable(args.plot, SUFFIXES)


def _solve(instance: "bcp.Instance", args: argparse.Namespace) -> "bcp.Result":
    return bcp.solve_vrptw(
        instance,
        initial_routes=args.initial_routes,
        replan=args.replan,
        now=args.now,
        certificate=args.certificate,
        checkpoint=args.checkpoint,
        checkpoint_every=args.checkpoint_every,
        workers=args.workers,
        scheduler=args.scheduler,
        verbose=not args.quiet,
        **search_keywords(args),
    )


def _save(result: "bcp.Result", args: argparse.Namespace) -> bool:
    """Write each file that can be written, and tell whether all were."""
    jobs = [(result.write, path) for path in args.output]
    saved = True
    for save, path in [*jobs, *([(result.plot, args.plot)] if args.plot else [])]:
        try:
            save(path)
        except (InputError, OSError, MemoryError) as error:
            complain(error, path)
            saved = False
    return saved
