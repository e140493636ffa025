"""The one exception that bad input raises."""

from os import PathLike


class InputError(ValueError):
    """Input that cannot be used. The message is one line: where, what, and how to fix it."""

    def __init__(
        self,
        cause: str,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        stop: int | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.path = path
        self.line = line
        self.stop = stop  # lets a reader find the line of a stop that `Instance` refused

    def __str__(self) -> str:
        place = [str(self.path)] if self.path else []
        place += [f"line {self.line}"] if self.line else []
        return f"{', '.join(place)}: {self.cause}" if place else self.cause
