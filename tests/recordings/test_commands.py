"""`inspect` and `convert`, and the warnings that `train` shares with them."""

import json
import os

import numpy as np
import pytest

from myosteer.errors import RecordingError
from myosteer.recordings import ReadOptions, Recording, quality_warnings
from myosteer.recordings.reader import survey
from myosteer.recordings.summary import summarise
from tests.recordings.samples import CLEAN, EMG, HEADER, noise, read_one, table


def faulty():
    emg = noise(2400)
    emg[1000:, 2] = 0
    emg[::20, 5] = 127
    emg[1:400:2] = emg[:400:2]
    time = np.arange(2400) * 5 + (np.arange(2400) >= 700) * 995
    labels = np.repeat(["rest", "fist", "Fist"], [1200, 1000, 200])
    return table(time, emg, labels, header=["time", *HEADER, "label"]) + "Battery: 87\n"


def test_inspect_as_json(saved, cli):
    timing_imports = {**os.environ, "PYTHONPROFILEIMPORTTIME": "1"}
    done = cli("inspect", saved(faulty()), "--json", env=timing_imports)
    report = json.loads(done.stdout)
    assert [report[key] for key in ("samples", "channels", "rate_hz")] == [2400, 8, 200]
    assert report["labels"] == ["rest", "Fist", "fist"]
    assert report["seconds_per_label"] == {"rest": 6, "Fist": 1, "fist": 5}
    (entry,) = report["recordings"]
    assert entry["gaps"] == [{"sample": 700, "seconds": pytest.approx(1)}]
    assert (entry["dead_channels"], entry["clipping_channels"]) == ([3], [6])
    assert (entry["repeated_rows"], entry["damaged_lines"]) == (200, [2402])
    for warning in ("line 2402", "1 gap", "8% of the rows", "3 is dead", "6 is clipping", "1 s of"):
        assert warning in done.stderr
    assert "Fist and fist count as two" in done.stderr
    assert " numpy" in done.stderr
    assert not any(f" {heavy}" in done.stderr for heavy in ("scipy", "tensorflow", "openpyxl"))


def test_inspect_for_people(saved, cli):
    lines = [" ".join(line.split()) for line in cli("inspect", saved(faulty())).stdout.splitlines()]
    assert lines[0] == "Recognised myosteer CSV (raw EMG)"
    assert {"Rate 200 Hz, measured", "Dead channels 3", "5.0 s fist"} <= set(lines)


def test_inspect_describes_a_signal_that_no_model_can_use(data_dir):
    report = summarise(survey(data_dir / "as-saved" / "pyomyo" / "dual_emg.csv"))
    assert (report["usable"], report["channels"], report["rate_hz"]) == (False, 16, 50)
    assert "envelope" in report["warnings"][0]


def test_a_sound_recording_draws_no_warning(data_dir):
    assert summarise(survey(data_dir / "one-wearer"))["warnings"] == []


def test_rest_that_is_louder_than_a_gesture_is_questioned():
    emg = np.concatenate([noise(strength=30), noise(strength=2)])
    recording = Recording("x", emg, np.repeat(np.int16([0, 1]), 600), ("rest", "2"))
    (warning,) = quality_warnings([recording])
    assert "--rest 2" in warning


def test_shuffled_rows_are_questioned():
    codes = np.random.default_rng(0).integers(0, 2, 1200, np.int16)
    (warning,) = quality_warnings([Recording("x", noise(1200), codes, ("rest", "2"))])
    assert "shuffled" in warning


def test_convert_overwrites_only_when_asked(saved, cli):
    path = saved(CLEAN.replace(",", ";").encode("utf-16"))
    assert "--force" in cli("convert", path, "-o", path, status=2).stderr
    cli("convert", path, "-o", path, "--force")
    assert path.read_text() == CLEAN


def test_convert_takes_the_reading_flags(saved, cli, tmp_path):
    path, output = saved(table(noise(seed=1), EMG)), tmp_path / "out.csv"
    assert "--band" in cli("convert", path, "-o", output, status=2).stderr
    assert not output.exists()
    cli("convert", path, "-o", output, "--band", 2, "--label", "fist")
    assert np.array_equal(read_one(output).emg, EMG)
    assert read_one(output).label_names == ("fist",)


@pytest.mark.parametrize(
    "flag", [{"rate": 0}, {"rate": np.nan}, {"scale": -1}, {"band": 3}, {"encoding": "klingon"}]
)
def test_impossible_flags(flag):
    with pytest.raises(RecordingError, match=next(iter(flag))):
        ReadOptions(**flag)
