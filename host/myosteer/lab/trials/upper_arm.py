"""The upper arm's four estimates on the end of each task."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from myosteer.errors import RecordingError
from myosteer.lab.estimator import Floats
from myosteer.lab.tables import Task, band_in, latest, orientation_in, tasks_in
from myosteer.lab.trials.report import HELD_OUT, Report
from myosteer.lab.upper_arm import ESTIMATES, Estimate, UpperArmModel, degrees_between, rotations
from myosteer.recordings import ReadOptions, read_columns

_FEWEST_FRAMES = 100


def trial(
    paths: Sequence[Path], reading: ReadOptions, estimate: Estimate | None = None, seed: int = 0
) -> Report:
    tasks = [_rows(*task) for task in tasks_in(read_columns(paths, reading)).items()]
    if not tasks:
        raise RecordingError(
            f"{paths[0]} holds no pair of bands. Give a folder with forearm.csv and upper-arm.csv, "
            "or both files from `myosteer record --no-cues --imu` with two sources."
        )
    parts = [np.split(task, [round(len(task) * (1 - HELD_OUT))]) for task in tasks]
    train, test = (np.concatenate(part) for part in zip(*parts, strict=True))
    frames, truth = test[:, 4:], test[:, :4]

    model = UpperArmModel(seed=seed).fit(train[:, 4:], train[:, :4])
    estimates: dict[str, Floats] = {one: model.predict(frames, one) for one in ESTIMATES}
    estimates["mean pose"] = model.centres_[1]
    _, nearest = KDTree(_matrices(train[:, 4:8])).query(_matrices(frames[:, :4]))
    estimates["nearest neighbour"] = train[nearest, :4]
    errors = {name: degrees_between(one, truth) for name, one in estimates.items()}
    rows = {
        name: {"degrees": float(error.mean()), "median": float(np.median(error))}
        for name, error in errors.items()
    }
    model.estimate = estimate or min(ESTIMATES, key=lambda one: rows[one]["degrees"])
    return Report(
        model,
        saved=f"the {model.estimate} estimate",
        held_out=f"the last {HELD_OUT:.0%} of each task",
        metric="Mean error in degrees",
        score=rows[model.estimate]["degrees"],
        baseline=rows["mean pose"]["degrees"],
        baseline_name="the mean pose",
        rows=rows,
        extras={"nearest_neighbour": rows["nearest neighbour"]["degrees"]},
    )


def _rows(name: str, task: Task) -> Floats:
    """Rows of the upper arm's quaternion and the forearm's frame, while both were recorded."""
    forearm = band_in(task.forearm, name)
    time, upper_arm = orientation_in(task.upper_arm, f"the upper arm in {name}")
    start, end = max(time[0], forearm.emg_time[0]), min(time[-1], forearm.emg_time[-1])
    both = (forearm.time >= start) & (forearm.time <= end)
    if both.sum() < _FEWEST_FRAMES:
        raise RecordingError(
            f"The bands in {name} overlap for only {both.sum()} frames. "
            "Record both bands at once, on one clock, for at least a few seconds."
        )
    return np.column_stack([upper_arm[latest(time, forearm.time[both])], forearm.frames()[both]])


def _matrices(orientations: Floats) -> Floats:
    """Points whose distance grows with the angle between them, whichever sign a quaternion has."""
    return np.asarray(rotations(orientations).as_matrix().reshape(-1, 9))
