"""Each wearer's windows for Altin and Er's classifiers: those to learn from, and those held out."""

import logging
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath

from myosteer.errors import RecordingError
from myosteer.lab.classifiers import HOP, WINDOW, JoystickModel
from myosteer.lab.estimator import Floats, Names, Samples
from myosteer.lab.trials.repetitions import (
    Repetition,
    by_label,
    repeated,
    repetitions,
    split_last,
    windows,
)
from myosteer.recordings import Recording

log = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Examples:
    raw: Samples
    features: Floats
    labels: Names

    def __getitem__(self, rows: slice) -> "Examples":
        return Examples(self.raw[rows], self.features[rows], self.labels[rows])


@dataclass(eq=False)
class Wearer:
    name: str
    model: JoystickModel  # for its filter and features
    train_holds: list[Repetition]
    test_holds: list[Repetition]

    def __post_init__(self) -> None:
        if len(by_label(self.train_holds)) < 2 or not self.test_holds:
            raise RecordingError(
                f"{self.name} needs two gestures to learn from, and some to test on. "
                "Hold each gesture for 2 s or more."
            )

    @cached_property
    def train(self) -> Examples:
        return self._examples(self.train_holds)

    @cached_property
    def test(self) -> Examples:
        return self._examples(self.test_holds)

    def _examples(self, holds: list[Repetition]) -> Examples:
        raw, labels = windows(holds, WINDOW, HOP)
        filtered, _ = windows(holds, WINDOW, HOP, lambda one: self.model.filter()(one.emg))
        return Examples(raw, self.model.features(filtered), labels)


def wearers_in(
    sessions: Mapping[str, list[Recording]], model: JoystickModel
) -> tuple[list[Wearer], str]:
    """The wearers, and what is held out. Folders named train... and test... are taken at their
    word, and otherwise each session is a wearer."""
    held = {name: repetitions(recordings, WINDOW) for name, recordings in sessions.items()}
    train, test = (_by_parent(held, prefix) for prefix in ("train", "test"))
    if both := [name for name in train if name in test]:
        used = [
            name
            for name in held
            if str(PurePath(name).parent) in both and _begins(name, ("train", "test"))
        ]
        if unused := len(held) - len(used):
            log.info("Leaving out %d folders that are no part of a train and test pair.", unused)
        found = [Wearer(name, model, train[name], test[name]) for name in both]
        return found, "each wearer's test folders"
    found = [
        Wearer(name, model, *split_last(repeated(name, holds, WINDOW)))
        for name, holds in held.items()
    ]
    return found, "the last repetitions of each gesture"


def _by_parent(held: Mapping[str, list[Repetition]], prefix: str) -> dict[str, list[Repetition]]:
    parents: dict[str, list[Repetition]] = defaultdict(list)
    for name, holds in held.items():
        if _begins(name, prefix):
            parents[str(PurePath(name).parent)] += holds
    return parents


def _begins(folder: str, prefix: str | tuple[str, ...]) -> bool:
    return PurePath(folder).name.casefold().startswith(prefix)
