"""The palm filter on recorded motion, with both sensors' errors simulated."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from myosteer.errors import RecordingError
from myosteer.lab.estimator import Floats
from myosteer.lab.leap import EDGE_ON_DEGREES, Frame, degrees_from_edge_on, read_frames
from myosteer.lab.palm import PalmModel, Readings, degrees_apart
from myosteer.lab.sensor_errors import simulate
from myosteer.lab.trials.report import Report

SECONDS = 20.0
TEST_RUNS = 5
_FEWEST_FRAMES = 10


def trial(paths: Sequence[Path], only: str | None = None, seed: int = 0) -> Report:
    seeds = iter(np.random.default_rng(seed).integers(2**32, size=2**16).tolist())
    train, test = [], []
    for name, frames in read_frames(paths, only).items():
        first, second = _halves(name, frames)
        train.append(simulate(first, SECONDS, next(seeds)))
        test += [simulate(second, SECONDS, next(seeds)) for _ in range(TEST_RUNS)]
    readings, normals = zip(*train, strict=True)
    model = PalmModel().fit(readings, normals)
    estimators = {
        "fused": model.predict,
        "fused, the paper's fixed R": PalmModel(adaptive=False).fit(readings, normals).predict,
        "Leap alone": _leap_alone,
    }
    estimates = {name: [run(one) for one, _ in test] for name, run in estimators.items()}
    estimates["Myo alone"] = [one.myo @ (truth[0] @ one.myo[0]) for one, truth in test]

    truth = np.concatenate([normal for _, normal in test])
    parts = {
        "degrees": np.ones(len(truth), bool),
        "edge_on": degrees_from_edge_on(truth) <= EDGE_ON_DEGREES,
        "in_drop_outs": np.isnan(np.concatenate([one.leap[:, 0] for one, _ in test])),
    }
    rows = {}
    for name, estimate in estimates.items():
        error = degrees_apart(np.concatenate(estimate), truth)
        rows[name] = {part: float(error[at].mean()) for part, at in parts.items() if at.any()}
    return Report(
        model,
        saved="the filter",
        held_out="the second half of each recording's motion, with fresh simulated errors",
        metric="Mean error in degrees",
        score=rows["fused"]["degrees"],
        baseline=rows["Leap alone"]["degrees"],
        baseline_name="Leap alone",
        rows=rows,
        extras={"simulated": True, "myo_alone": rows["Myo alone"]["degrees"]},
        notes=("The motion is recorded, but both sensors' errors are simulated.",),
    )


def _halves(name: str, frames: list[Frame]) -> tuple[list[Frame], list[Frame]]:
    seen = list({frame.time: frame for frame in frames if frame.hand}.values())
    if len(seen) < _FEWEST_FRAMES:
        raise RecordingError(
            f"{name} shows a hand in only {len(seen)} frames. Record a few seconds of motion."
        )
    return seen[: len(seen) // 2], seen[len(seen) // 2 :]


def _leap_alone(readings: Readings) -> Floats:
    """Through a drop-out, the last sight of the hand."""
    steps = np.arange(len(readings.time))
    return readings.leap[np.maximum.accumulate(np.where(np.isnan(readings.leap[:, 0]), 0, steps))]
