"""The NARX model running free on a take, or on the end of a recording, that it has not seen."""

import logging
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePath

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


def trial(
    paths: Sequence[Path], reading: ReadOptions, target: str | None = None, drift_hz: float = 0.0
) -> Report:
    tables = read_columns(paths, reading)
    target = (target or _first_output(tables[0])).casefold()
    rate_hz = rate_of(tables, reading) or _assumed_rate(tables[0])
    series = defaultdict(list)
    for table in tables:
        series[_series_of(table.name)].append(_take(table, target, rate_hz))

    untrained = WristModel(target, rate_hz, drift_hz)
    models = {name: replace(untrained) for name in series}
    rows = {name: _measure(name, models[name], takes) for name, takes in series.items()}
    if repeated := [name for name, takes in series.items() if len(takes) > 1]:
        saved = max(repeated, key=lambda name: np.mean([t.output.mean() for t in series[name]]))
        metric, figures = f"R² of {target} on {PurePath(saved).name}", rows[saved]
        held_out = "the last take of each series"
    else:
        saved = next(iter(series))
        figures = {
            key: float(np.median([row[key] for row in rows.values()])) for key in rows[saved]
        }
        metric, rows["median"] = f"Median R² of {target}", figures
        held_out = f"the last {HELD_OUT:.0%} of each recording"
    return Report(
        models[saved],
        saved=f"the model of {target} for {PurePath(saved).name}",
        held_out=held_out,
        metric=metric,
        score=figures["narx"],
        baseline=figures["ridge"],
        baseline_name="ridge on the envelopes",
        rows=rows,
        extras={"rate_hz": rate_hz},
    )


def _measure(name: str, model: WristModel, takes: list[_Take]) -> Figures:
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
    return figures | {"terms_kept": int(np.count_nonzero(model.coefficients_))}


def _series_of(name: str) -> str:
    """NAME_1.csv and NAME_2.csv are takes of NAME. Any other file is a series by itself."""
    path = PurePath(name)
    take = _TAKE.fullmatch(path.stem)
    return str(path.parent / take[1]) if take else name


def _first_output(table: Columns) -> str:
    if not (outputs := outputs_of(table)):
        raise RecordingError(
            f"{table.name} has nothing to estimate. Add a column such as flexion_deg or force."
        )
    return outputs[0]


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
