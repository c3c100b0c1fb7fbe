"""The NARX model running free on a take, or on the end of a recording, that it has not seen."""

import logging
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from statistics import median

import numpy as np
from sklearn.linear_model import Ridge
from sklearn.metrics import r2_score

from myosteer.errors import RecordingError
from myosteer.lab.estimator import Floats
from myosteer.lab.tables import emg_of, numbers, outputs_of, rate_of
from myosteer.lab.trials.report import HELD_OUT, Figures, Report
from myosteer.lab.wrist import WristModel
from myosteer.recordings import CHANNELS, RATE_HZ, Columns, ReadOptions, read_columns

log = logging.getLogger(__name__)

_TAKE = re.compile(r"(.+)[_-][0-9]+")
_SHORTEST_SECONDS = 5


@dataclass(frozen=True)
class _Take:
    emg: Floats
    output: Floats


@dataclass(frozen=True)
class _Result:
    name: str
    model: WristModel
    figures: Figures
    mean_output: float


def trial(
    paths: Sequence[Path], reading: ReadOptions, target: str | None = None, drift_hz: float = 0.0
) -> Report:
    """Each series gets a model of `target`, or else of the output that moves most in it."""
    tables = read_columns(paths, reading)
    rate_hz = rate_of(tables, reading) or _assumed_rate(tables[0])
    series = defaultdict(list)
    for table in tables:
        series[_series_of(table.name)].append(table)
    results = [
        _measure(
            name, WristModel((target or _liveliest(takes)).casefold(), rate_hz, drift_hz), takes
        )
        for name, takes in series.items()
    ]
    rows = {f"{one.name}: {one.model.target}": one.figures for one in results}

    columns = [name for table in tables for name in table.columns]
    headline = min((one.model.target for one in results), key=columns.index)
    results = [one for one in results if one.model.target == headline]
    if repeated := [one for one in results if len(series[one.name]) > 1]:
        saved = max(repeated, key=lambda one: one.mean_output)  # flexion, before extension
        metric, figures = f"R² of {headline} on {PurePath(saved.name).name}", saved.figures
        held_out = "the last take of each series"
    else:
        saved = results[0]
        figures = {key: median(one.figures[key] for one in results) for key in saved.figures}
        metric, rows["median"] = f"Median R² of {headline}", figures
        held_out = f"the last {HELD_OUT:.0%} of each recording"
    return Report(
        saved.model,
        saved=f"the model of {headline} for {PurePath(saved.name).name}",
        held_out=held_out,
        metric=metric,
        score=figures["narx"],
        baseline=figures["ridge"],
        baseline_name="ridge on the envelopes",
        rows=rows,
        extras={"rate_hz": rate_hz},
    )


def _measure(name: str, model: WristModel, tables: list[Columns]) -> _Result:
    takes = [_take(table, model.target, model.rate_hz) for table in tables]
    if len({take.emg.shape[1] for take in takes}) > 1:
        raise RecordingError(f"The takes of {name} differ in their EMG columns. Make them alike.")
    *train, test = takes
    first = 0
    if not train:  # run through the whole recording, as one would live, and score its end
        first = round(len(test.emg) * (1 - HELD_OUT)) // model.stride
        train = [_Take(test.emg[: first * model.stride], test.output[: first * model.stride])]
    if not np.ptp(np.concatenate([take.output for take in train])):
        raise RecordingError(f"{model.target} never changes in {name}. Choose another --target.")
    model.fit([take.emg for take in train], [take.output for take in train])
    envelopes = np.concatenate([model.envelope(take.emg) for take in train])
    references = np.concatenate([model.reference(take.output) for take in train])
    envelope = model.envelope(test.emg)
    estimates = {
        "narx": model.predict(test.emg),
        "ridge": Ridge().fit(envelopes, references).predict(envelope),
        "ridge_on_logs": Ridge()
        .fit(model.inputs(envelopes), references)
        .predict(model.inputs(envelope)),
    }
    truth = model.reference(test.output)[first:]
    figures = {key: float(r2_score(truth, one[first:])) for key, one in estimates.items()}
    figures["terms_kept"] = int(np.count_nonzero(model.coefficients_))
    return _Result(name, model, figures, float(references.mean()))


def _series_of(name: str) -> str:
    """NAME_1.csv and NAME_2.csv are takes of NAME. Any other file is a series by itself."""
    path = PurePath(name)
    take = _TAKE.fullmatch(path.stem)
    return str(path.parent / take[1]) if take else name


def _liveliest(takes: Sequence[Columns]) -> str:
    """Among outputs in the unit of the first, which is what follows the last _ in a name."""
    if not (outputs := outputs_of(takes[0])):
        raise RecordingError(
            f"{takes[0].name} has nothing to estimate. Add a column such as flexion_deg or force."
        )
    alike = [name for name in outputs if name.split("_")[-1] == outputs[0].split("_")[-1]]
    return alike[int(numbers(takes[0], alike).std(axis=0).argmax())]


def _take(table: Columns, target: str, rate_hz: float) -> _Take:
    take = _Take(emg_of(table), numbers(table, [target])[:, 0])
    if len(take.emg) < _SHORTEST_SECONDS * rate_hz:
        raise RecordingError(
            f"{table.name} lasts {len(take.emg) / rate_hz:.1f} s at {rate_hz:.0f} Hz. "
            f"Record {_SHORTEST_SECONDS} s or more, or correct --rate."
        )
    return take


def _assumed_rate(table: Columns) -> float:
    if emg_of(table).shape[1] != CHANNELS:
        log.warning("There is no time column, so %d Hz is assumed. --rate sets it.", RATE_HZ)
    return RATE_HZ
