"""Gesture names: how they are spelled, ordered and kept from becoming formulas."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from myosteer.recordings.data import REST, UNMARKED

Labels = tuple[NDArray[np.int16], tuple[str, ...]]

_WHOLE_NUMBER = re.compile(r"[+-]?[0-9]{1,15}([.,]0+)?|[0-9]\.[0-9]+e\+0[0-9]")
_FORMULA = re.compile(r"'*[=+\-@]")


def natural_key(text: str) -> tuple[tuple[int, str], ...]:
    """Sorts 2 before 10."""
    parts = re.split(r"([0-9]+)", text)
    keys = [
        (len(part.lstrip("0")), part.lstrip("0")) if index % 2 else (0, part.casefold())
        for index, part in enumerate(parts)
    ]
    return (*keys, (-1, text))


def in_label_order(labels: Iterable[str]) -> tuple[str, ...]:
    """The distinct labels: rest, then the others in natural order."""
    return tuple(sorted(set(labels), key=lambda label: (label != REST, natural_key(label))))


def canonical(typed: str, *, has_rest: bool = True) -> str:
    """The label as typed, but that 2.0 is 2, and that 0, rest and neutral are REST."""
    label = typed.strip()
    if _WHOLE_NUMBER.fullmatch(label) and (number := float(label.replace(",", "."))).is_integer():
        label = str(int(number))
    return REST if has_rest and label.casefold() in ("0", REST, "neutral") else label


def indexed(codes: NDArray[np.integer], names: Sequence[str]) -> Labels:
    """Renumber `codes`, which index `names`, into label order. An empty name is UNMARKED."""
    used = np.flatnonzero(np.bincount(codes, minlength=len(names)))
    ordered = in_label_order(names[code] for code in used if names[code])
    position = {name: index for index, name in enumerate(ordered)}
    lookup = np.array([position.get(name, UNMARKED) for name in names], np.int16)
    return lookup[codes], ordered


def throughout(label: str, samples: int) -> Labels:
    return np.zeros(samples, np.int16), (label,)


def guarded(text: str) -> str:
    """Text for a CSV cell that no spreadsheet takes for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell
