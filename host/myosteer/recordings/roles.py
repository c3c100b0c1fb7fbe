"""Which columns are EMG, time and label: by the flags, else the header, else how they behave."""

import re
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from myosteer.errors import RecordingError
from myosteer.recordings import headers
from myosteer.recordings.data import CHANNELS, RATE_HZ
from myosteer.recordings.options import ReadOptions
from myosteer.recordings.sources import NotARecordingError
from myosteer.recordings.table import Table

_MOST_GESTURES = 64
_ROWS_TO_JUDGE = 30  # in fewer, EMG can look like anything


class Kind(Enum):
    SIGNAL = auto()
    CONSTANT = auto()
    STEPS = auto()  # whole numbers, each held for a while
    WORDS = auto()
    COUNTER = auto()
    CLOCK = auto()


@dataclass
class Roles:
    emg: list[int] = field(default_factory=list)
    time: int | None = None
    label: int | None = None
    counter: int | None = None
    notes: list[str] = field(default_factory=list)


def assign(table: Table, options: ReadOptions) -> Roles:
    names = [headers.plain(column.name) for column in table.columns]
    roles = Roles(listed_columns(options.emg_columns, table) or headers.channels(names))
    if options.time_column:
        roles.time = chosen_column(options.time_column, table)
    elif times := headers.matching(names, headers.TIME):
        roles.time = times[0]
    if options.label_column:
        roles.label = chosen_column(options.label_column, table)
    elif labels := [i for i in headers.matching(names, headers.LABEL) if not _is_axis(i, names)]:
        roles.label = labels[0]
        if labels[1:] and not table.columns[labels[1]].is_blank:
            roles.notes.append(
                f"took the gestures from column {names[labels[0]]}, not {names[labels[1]]}; "
                "--label-column chooses"
            )
    roles.counter = next(iter(headers.matching(names, headers.INDEX)), None)
    taken = {*roles.emg, roles.time, roles.label, roles.counter}
    taken |= {*headers.matching(names, headers.ASIDE + headers.TIME + headers.LABEL)}
    kinds = {
        index: kind_of(column.numbers())
        for index, column in enumerate(table.columns)
        if index not in taken and not column.is_blank
    }
    if not roles.emg:
        roles.emg = _channels_by_behaviour(table, kinds, labelled=roles.label is not None)
    spare = {index: kind for index, kind in kinds.items() if index not in roles.emg}
    if roles.time is None and not options.time_column:
        roles.time = next((i for i, kind in spare.items() if kind is Kind.CLOCK), None)
    if roles.counter is None:
        roles.counter = next((i for i, kind in spare.items() if kind is Kind.COUNTER), None)
    by_column = options.labels_from in ("auto", "column") and options.label is None
    if not by_column:
        roles.label = None
    elif roles.label is None and not options.label_column:
        _label_by_behaviour(table, spare, roles)
    return roles


def kind_of(numbers: NDArray[np.float64]) -> Kind:
    finite = np.isfinite(numbers)
    if finite.mean() < 0.5:
        return Kind.WORDS
    values = numbers[finite]
    steps = np.diff(values)
    moves = steps[steps != 0]
    if len(moves) == 0:
        return Kind.CONSTANT
    whole = bool(np.all(values == np.rint(values)))
    hold = len(values) / (len(moves) + 1)
    if values.min() >= 0 and (moves > 0).mean() > 0.98:
        if hold == 1 and (moves == 1).mean() > 0.9:
            return Kind.COUNTER
        many = len(moves) > CHANNELS and (hold < 10 or _ticks_each_second(values))
        if many or hold == 1 or not whole or values.min() > 1000:
            return Kind.CLOCK
    return Kind.STEPS if whole and hold >= 10 else Kind.SIGNAL


def _ticks_each_second(values: NDArray[np.float64]) -> bool:
    ticks = np.flatnonzero(np.diff(values))
    by_one = values[-1] - values[0] == len(ticks)
    return bool(by_one and ticks[1:].size and abs(np.median(np.diff(ticks)) / RATE_HZ - 1) < 0.1)


def _channels_by_behaviour(table: Table, kinds: dict[int, Kind], *, labelled: bool) -> list[int]:
    """Set columns aside, the least like EMG first, until whole samples remain."""
    left = [index for index, kind in kinds.items() if kind is not Kind.WORDS]
    if table.rows >= _ROWS_TO_JUDGE:
        left = [index for index in left if kinds[index] not in (Kind.COUNTER, Kind.CLOCK)]
    if len(left) < CHANNELS:
        raise NotARecordingError(
            f"{table.name} has {len(left)} columns that could be EMG, and a Myo has {CHANNELS}. "
            "Export all the channels, or name them with --emg-columns."
        )
    for kind in (Kind.COUNTER, Kind.CLOCK, Kind.STEPS, Kind.CONSTANT):
        while len(left) % CHANNELS:
            # A dead channel is constant too, so only the two ends are given up.
            places = (left[-1], left[0]) if kind is Kind.CONSTANT else (left[-1], *left)
            if (index := next((i for i in places if kinds[i] is kind), None)) is None:
                break
            left.remove(index)
    if len(left) % CHANNELS == 1 and not labelled:
        for end in (left[-1], left[0]):
            if _could_be_labels(table, end, left):
                kinds[end] = Kind.STEPS
                left.remove(end)
                break
    if len(left) % CHANNELS:
        raise RecordingError(
            f"{table.name} has {len(left)} columns that could be EMG, and a Myo has {CHANNELS}. "
            "Name them with --emg-columns, such as --emg-columns 1-8."
        )
    if len(left) == CHANNELS and _ends_in_labels(table, left, kinds) and not labelled:
        raise RecordingError(
            f"{table.name} seems to have seven channels and a label, and a Myo has {CHANNELS}. "
            "Export all the channels; or, if that column is EMG, add --emg-columns 1-8."
        )
    return left


def _could_be_labels(table: Table, index: int, among: list[int]) -> bool:
    """Rows that were shuffled, or are ready windows, change their label at every turn."""
    values = np.unique(table.columns[index].numbers())
    values = values[np.isfinite(values)]
    others = min(len(table.columns[i].texts) or table.rows for i in among if i != index)
    few = table.rows < _ROWS_TO_JUDGE or len(values) <= min(_MOST_GESTURES, others / 2)
    return few and bool(np.all((values >= 0) & (values == np.rint(values))))


def _ends_in_labels(table: Table, columns: list[int], kinds: dict[int, Kind]) -> bool:
    held = [index for index in columns if kinds[index] is Kind.STEPS]
    last = held == [len(table.columns) - 1]
    return last and table.rows >= RATE_HZ and _could_be_labels(table, held[0], columns)


def _label_by_behaviour(table: Table, spare: dict[int, Kind], roles: Roles) -> None:
    found = [i for i, kind in spare.items() if kind in (Kind.WORDS, Kind.STEPS, Kind.CONSTANT)]
    found = [i for i in found if table.columns[i].texts]
    named = [i for i in found if re.search(r"\D", table.columns[i].name)]
    # Under a name that we do not know, one value throughout is more likely a remark.
    found = [i for i in found if i not in named or table.columns[i].texts[1:]]
    unnamed = [i for i in spare if not table.columns[i].name and spare[i] is Kind.SIGNAL]
    found = found or [i for i in unnamed if _could_be_labels(table, i, roles.emg)]
    if len(found) > 1:
        raise RecordingError(
            f"{table.name}: columns {' and '.join(str(i + 1) for i in found)} could each be the "
            "gesture. Choose with --label-column, or give --label-column none."
        )
    if not found:
        return
    roles.label = found[0]
    column = table.columns[roles.label]
    if roles.label in named:
        roles.notes.append(f"took column {column.name} for the gestures; --label-column chooses")
    elif spare[roles.label] is Kind.STEPS and _ticks_each_second(column.numbers()):
        roles.notes.append(
            f"took column {roles.label + 1} for the gestures, but it rises by one each second; "
            f"if it is the time, add --time-column {roles.label + 1}"
        )


def _is_axis(index: int, names: list[str]) -> bool:
    return names[index] == "y" and "x" in names


def listed_columns(choice: str | None, table: Table) -> list[int]:
    """The columns in a list such as "2-9" or "a,b,c"."""
    columns: list[int] = []
    for item in choice.split(",") if choice else ():
        first, last = (
            span.groups() if (span := re.fullmatch(r" *(\d+)-(\d+) *", item)) else [item] * 2
        )
        columns += range(_column(first, table), _column(last, table) + 1)
    if choice and (not columns or len(columns) % CHANNELS):
        raise RecordingError(
            f"--emg-columns {choice} names {len(columns)} columns of {table.name}. Name {CHANNELS}."
        )
    return columns


def chosen_column(choice: str, table: Table) -> int | None:
    return None if choice.lower() == "none" else _column(choice, table)


def _column(choice: str, table: Table) -> int:
    names = [headers.plain(column.name) for column in table.columns]
    if re.fullmatch(r" *[0-9]{1,6} *", choice) and 1 <= int(choice) <= len(names):
        return int(choice) - 1
    if headers.plain(choice) in filter(None, names):
        return names.index(headers.plain(choice))
    known = f", or one of: {', '.join(filter(None, names))}" if any(names) else ""
    raise RecordingError(
        f"{table.name} has no column {choice}. Give a number from 1 to {len(names)}{known}."
    )
