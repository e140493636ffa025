"""The one exception that bad input raises."""

from os import PathLike


class InputError(ValueError):
    """Input that cannot be used. The message is one line: where, what, and how to fix it."""

    def __init__(
        self,
        cause: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        *,
        entry: tuple[str, int] | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path = path
        self.line = line
        self.entry = entry  # the argument and stop that `Instance` refused, for a reader to place

    def __str__(self) -> str:
        place = [str(self.path)] if self.path else []
        place += [f"line {self.line}"] if self.line else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause
