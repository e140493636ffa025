"""`python -m bcp` is the `bcp` command."""

from bcp.cli import main

raise SystemExit(main())
