"""Finds installed fonts for the names in a picture, so that none is drawn as a row of boxes."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass

from matplotlib import font_manager, rcParams

from bcp.report.labels import shortened
from bcp.wording import printable


@dataclass(frozen=True)
class Lettering:
    families: tuple[str, ...]  # each draws what those before it cannot
    missing: frozenset[str] = frozenset()  # the characters that none has

    def label(self, name: str, stop: int) -> str:
        name = shortened(name)
        return str(stop) if not name or self.missing.intersection(name) else name

    def text(self, text: str) -> str:
        return "".join("?" if c in self.missing else c for c in printable(text))


def lettering_for(texts: Iterable[str]) -> Lettering:
    families = list(rcParams["font.family"])
    wanted = {c for text in texts for c in printable(text) if not (c.isascii() or c.isspace())}
    missing = wanted - _drawn_by(families[0], wanted)
    upright = (
        f for f in font_manager.fontManager.ttflist if (f.style, f.weight) == ("normal", 400)
    )
    # The "Last Resort" font has a box for every character.
    for family in sorted({font.name for font in upright if "Last Resort" not in font.name}):
        if missing and (drawn := _drawn_by(family, missing)):
            families.append(family)
            missing -= drawn
    if missing:
        logging.getLogger("bcp").warning(
            "no installed font has characters such as %r, so the picture shows those stops by "
            "number; the plan as .html has every name",
            min(missing),
        )
    return Lettering(tuple(families), frozenset(missing))


def _drawn_by(family: str, characters: set[str]) -> set[str]:
    try:
        path = font_manager.findfont(font_manager.FontProperties(family=[family]))
        font = font_manager.get_font(path)
    except (OSError, RuntimeError):  # such as a font of bitmaps
        return set()
    return {character for character in characters if font.get_char_index(ord(character))}
