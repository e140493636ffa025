"""What a file leaves open. A reader notes each question and goes on, so that all come at once."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Self

from bcp.errors import InputError
from bcp.model.instance import Instance
from bcp.system import shell

_asked: ContextVar[dict[InputError, tuple[str, ...]] | None] = ContextVar("asked", default=None)


class OpenQuestionsError(InputError):
    """The questions of one reading. Its place and cause are those of the first."""

    questions: tuple[str, ...] = ()  # each with the options that would settle it
    instance: Instance | None = None  # a provisional reading, fit only to be shown

    @classmethod
    def of(cls, asked: dict[InputError, tuple[str, ...]], instance: Instance | None) -> Self:
        first = next(iter(asked))
        error = cls(first.cause, first.path, first.line, sheet=first.sheet)
        texts = ("\n    ".join([str(doubt), *answers]) for doubt, answers in asked.items())
        error.questions, error.instance = tuple(dict.fromkeys(texts)), instance
        return error

    def __str__(self) -> str:
        if len(self.questions) == 1:
            return self.questions[0]
        opening = (
            f"{len(self.questions)} questions are open. Add one of the options under each, "
            "or keep them in a file and give that as @FILE."
        )
        return "\n- ".join([opening, *self.questions])


def ask(doubt: InputError, *answers: str) -> None:
    """Within `settled` the question is noted, and the caller goes on with a likely reading."""
    if (asked := _asked.get()) is None:
        raise OpenQuestionsError.of({doubt: answers}, None)
    same = (other for other, theirs in asked.items() if answers and theirs == answers)
    if all((other.path, other.sheet) != (doubt.path, doubt.sheet) for other in same):
        asked[doubt] = answers


def settled(read: Callable[[], Instance]) -> Instance:
    """What `read` returns, if it asked nothing. An error joins the questions that came before."""
    asked: dict[InputError, tuple[str, ...]] = {}
    token, instance = _asked.set(asked), None
    try:
        instance = read()
    except InputError as error:
        if not asked:
            raise
        ask(error)
    finally:
        _asked.reset(token)
    if asked or instance is None:
        raise OpenQuestionsError.of(asked, instance)
    return instance


def option(flag: str, value: object) -> str:
    """As it can be pasted into a shell."""
    return f"--{flag} {shell.quote(str(value))}"
