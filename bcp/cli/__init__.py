"""The `bcp` command. Commands import the solver only when they run, so that help is instant."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import bcp
from bcp.cli import batch, check, demo, inspect, solve, verify
from bcp.cli.exits import EXIT_CODES, Exit, complain
from bcp.cli.option_files import expanded
from bcp.errors import InputError
from bcp.system.streams import guarded_streams

EXAMPLES = """\
examples:
  bcp demo
  bcp solve R101.txt --customers 50 --time-limit 60
  bcp solve stops.csv --capacity 120 --speed 30 --output plan.csv --plot plan.png
  bcp inspect orders.xlsx
  bcp solve orders.xlsx @bakery.options
  bcp check R101.txt R101.sol
  bcp verify R101.txt R101.proof
  bcp batch solomon/ --time-limit 60 --jobs 4 --output results
"""


class _Parser(argparse.ArgumentParser):
    """Keeps the layout of examples, and reports a wrong option in one line."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **options
        )
        self._negative_number_matcher = re.compile(r"-\.?\d")  # as in --depot -33.9,151.2

    def error(self, message: str) -> NoReturn:
        self.exit(Exit.BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _parser()
    files: list[str] = []
    try:
        words = list(expanded(sys.argv[1:] if argv is None else argv, files))
    except (OSError, ValueError, RecursionError) as error:  # the last for a file in itself
        parser.error(f"the options in {files[-1]} cannot be read: {error}")
    args = parser.parse_args(words, argparse.Namespace(option_files=files))
    if args.command is None:
        parser.print_help()
        return Exit.BAD_INPUT
    with guarded_streams():
        try:
            return int(args.run(args))
        except KeyboardInterrupt:
            return Exit.INTERRUPTED
        except BrokenPipeError:  # as under `| head`
            return Exit.BROKEN_PIPE
        except (InputError, OSError) as error:
            complain(error)
            return Exit.BAD_INPUT
        except MemoryError as error:
            complain(error)
            return Exit.UNKNOWN


def _parser() -> _Parser:
    parser = _Parser(
        prog="bcp",
        description=bcp.__doc__,
        epilog=f"{EXAMPLES}\n{EXIT_CODES}",
    )
    parser.add_argument("--version", action="version", version=f"bcp {bcp.__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", parser_class=_Parser)
    modules = solve, inspect, check, verify, batch, demo
    for command in modules:
        subparser = commands.add_parser(
            command.__name__.rpartition(".")[2],
            help=command.__doc__,
            description=command.__doc__,
            epilog=f"{command.EXAMPLES}\n{EXIT_CODES}",
        )
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser
