"""A [[sources]] entry in the making, and what its user must still be asked."""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

# Inline, these stay short. Any other table is written a key to a line.
_INLINE = ("columns", "across", "constants")
_LONGEST_LINE = 100


@dataclass(frozen=True)
class Question:
    """`option` is the one of `add` that answers it, and `choices` are answers that would fit."""

    text: str
    option: str
    choices: Sequence[str] = ()

    def __str__(self) -> str:
        if not self.choices:
            return f"{self.text} Give {self.option}."
        # A choice may be several settings, a line each.
        options = (
            " ".join(f"{self.option} {_quoted(line)}" for line in each.split("\n"))
            for each in self.choices
        )
        return "\n  ".join([f"{self.text} Give one of:", *options])


@dataclass(frozen=True)
class Given:
    """What the user has said. `settings` are keys of the entry, and win over anything inferred."""

    constants: Mapping[str, str] = field(default_factory=dict)
    sheets: Sequence[str] = ()
    column: str | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)


@dataclass
class Entry:
    keys: dict[str, Any] = field(default_factory=dict)
    # Why a key has its value, where that is not plain.
    reasons: dict[str, str] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    # Names that hold for every row, and that nothing has read.
    lone_names: list[str] = field(default_factory=list)
    # Whether the table says which country it is of. None for one that a known reader takes.
    names_country: bool | None = None

    def set(self, path: Sequence[str], value: object, reason: str | None = None) -> None:
        """Leaves alone what is already set, as the user's own settings are from the start."""
        table = self.keys
        for name in path[:-1]:
            table = table.setdefault(name, {})
        if path[-1] not in table:
            table[path[-1]] = value
            if reason:
                self.reasons[path[0]] = "; ".join(filter(None, [self.reasons.get(path[0]), reason]))

    def get(self, name: str) -> Any:
        return self.keys.get(name, {})

    def ask(self, text: str, option: str, choices: Sequence[str] = ()) -> None:
        self.questions.append(Question(text, option, choices))

    def __str__(self) -> str:
        order = ["file", "url", "sheet", "header_row", "first_row", "last_row", *_INLINE]
        lines = ["[[sources]]"]
        for key in dict.fromkeys([*(key for key in order if key in self.keys), *self.keys]):
            own = _lines(key, self.keys[key])
            reason = " ".join(self.reasons.get(key, "").split())
            lines += [f"{own[0]}  # {reason}" if reason else own[0], *own[1:]]
        return "\n".join(lines) + "\n"


def toml_line(path: Sequence[str], value: object) -> str:
    return f"{'.'.join(map(_key, path))} = {_value(value)}"


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "'\\''") + "'"


def _lines(key: str, value: object) -> list[str]:
    whole = toml_line([key], value)
    if (
        not isinstance(value, dict)
        or not value
        or (key in _INLINE and len(value) > 1 and len(whole) <= _LONGEST_LINE)
    ):
        return [whole]
    return [toml_line([key, str(name)], each) for name, each in value.items()]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(toml_line([str(name)], each) for name, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False, default=str).replace("\x7f", "\\u007f")
