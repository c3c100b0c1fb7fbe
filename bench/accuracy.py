"""Top-1 on windows, for Côté-Allard's set and the thesis's tables: python -m bench.accuracy"""

import re
import zipfile

import numpy as np
from joblib import Parallel, delayed

from bench.data import data_dir
from bench.hudgins import Hudgins
from bench.tables import print_table
from myosteer.recordings import ReadOptions, Recording, WindowTable, for_model, read
from myosteer.training import TrainingOptions, evaluate, fit

_ARCHIVE = "cote-allard.zip"
_WINDOW, _HOP = 52, 5
_FOLDS = 5
THESIS_SETS = {"0, 1, 3, 5": ("0", "1", "3", "5"), "all 7": tuple("0123456")}


def _read(pattern: str) -> list[Recording]:
    return [for_model(one) for one in read(data_dir() / _ARCHIVE, ReadOptions(only=pattern))]


def _cote_allard(wearer: str) -> dict[str, tuple[int | str, float]]:
    """Each method's number of parameters, and its top-1."""
    taught, tested = _read(f"{wearer}/training0/*"), _read(f"{wearer}/Test[01]/*")
    thesis = fit(taught, TrainingOptions("thesis", hop=_HOP))
    ours = fit(taught, TrainingOptions(window=_WINDOW, hop=_HOP))
    return {
        # Its net has no class for the neutral pose, which it leaves to the gate.
        "Thesis recipe, on the 6 gestures other than neutral": (
            thesis.net.parameters,
            evaluate(thesis, tested).accuracy,
        ),
        "Hudgins, LDA": ("", Hudgins(taught, _WINDOW, _HOP).accuracy(tested)),
        "myosteer, int8": (ours.net.parameters, evaluate(ours, tested).accuracy),
    }


def thesis_fold(table: WindowTable, gestures: tuple[str, ...], fold: int) -> tuple[int, float]:
    """The number of parameters and the top-1, with every fifth row held out."""
    used = np.flatnonzero(np.isin(table.label_names, gestures)[table.labels])
    labels = np.searchsorted(gestures, table.label_names).astype(np.int16)[table.labels]
    held_out = np.arange(len(used)) % _FOLDS == fold
    taught, tested = (
        WindowTable(table.name, table.windows[rows], labels[rows], gestures)
        for rows in (used[~held_out], used[held_out])
    )
    model = fit([taught], TrainingOptions("thesis"))
    return model.net.parameters, evaluate(model, [tested]).accuracy


def _spread(shares: list[float]) -> list[str]:
    return [f"{100 * one:.2f}" for one in (np.mean(shares), min(shares), max(shares))]


def main() -> None:
    with zipfile.ZipFile(data_dir() / _ARCHIVE) as archive:
        people = sorted(set(re.findall(r"EvaluationDataset/\w+", " ".join(archive.namelist()))))
    (table,) = read(data_dir() / "thesis" / "gesture7.txt")
    with Parallel(n_jobs=-1, verbose=5) as parallel:
        each = parallel(delayed(_cote_allard)(wearer) for wearer in people)
        folds = {
            name: parallel(delayed(thesis_fold)(table, gestures, fold) for fold in range(_FOLDS))
            for name, gestures in THESIS_SETS.items()
        }
    print_table(
        f"Côté-Allard, {len(people)} wearers",
        ["Method", "Parameters", "Top-1 %", "Worst wearer", "Best wearer"],
        ([name, each[0][name][0], *_spread([one[name][1] for one in each])] for name in each[0]),
    )
    print_table(
        "The thesis recipe on the thesis's gesture7.txt, int8",
        ["Gestures", "Parameters", "Top-1 %", "Worst fold", "Best fold"],
        ([name, runs[0][0], *_spread([top for _, top in runs])] for name, runs in folds.items()),
    )


if __name__ == "__main__":
    main()
