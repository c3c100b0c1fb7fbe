import csv

import numpy as np
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from myosteer.errors import OutputError, RecordingError
from myosteer.recordings import (
    CsvWriter,
    Recording,
    WindowTable,
    in_label_order,
    read,
    read_columns,
    write_csv,
)
from myosteer.recordings.reader import survey
from myosteer.recordings.summary import summarise
from tests.recordings.samples import CLEAN, EMG, NUMBERS, TIME, labels_of, noise, read_one, table

seeded = settings(
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    phases=[Phase.generate],
    report_multiple_bugs=False,
    suppress_health_check=list(HealthCheck),
)

AWKWARD = [
    "0",
    "1.0",
    "neutral",
    "NA",
    "=1+1",
    "'=x",
    "'0",
    "-1",
    "@a",
    "#1",
    'a,"b"',
    "a;b",
    "1 2",
    "a b=c",
    "x:1",
    "[3]",
    "1 2 3 4 5 6 7 8 9 10 11 12 13 14",
]
labels = (st.text(min_size=1, max_size=8) | st.sampled_from(AWKWARD)).filter(
    lambda text: text.isprintable() and text == text.strip()
)


@st.composite
def labelling(draw, rows):
    drawn = draw(st.lists(labels, min_size=1, max_size=min(rows, 4), unique=True))
    names = in_label_order(drawn)
    return (np.arange(rows) * len(names) // rows).astype(np.int16), names


@st.composite
def recordings(draw):
    rows = draw(st.integers(4, 60))
    emg = draw(arrays(np.int8, (rows, 8)) | st.integers(0, 99).map(lambda seed: noise(rows, seed)))
    emg[::2, 0] |= -128  # or it might pass for a rectified signal, which is refused
    codes, names = draw(st.just((None, ())) | labelling(rows))
    time = draw(st.none() | st.integers(0, 2_000_000_000).map(lambda start: start + TIME[:rows]))
    measurements = arrays(np.float64, rows, elements=st.floats(-1e9, 1e9))
    extras = draw(st.dictionaries(st.sampled_from(["qw", "force", "angle"]), measurements))
    return Recording("drawn", emg, codes, names, time=time, extras=extras)


@seeded
@given(st.lists(recordings(), min_size=1, max_size=3))
def test_recordings_come_back_as_written(tmp_path, written):
    write_csv(written, tmp_path / "take.csv", overwrite=True)
    for before, after in zip(written, read(tmp_path / "take.csv"), strict=True):
        assert np.array_equal(after.emg, before.emg)
        assert labels_of(after) == labels_of(before)
        assert after.rate_hz == pytest.approx(200, rel=1e-3)
        assert before.time is None or after.time == pytest.approx(before.time, abs=1e-6, rel=0)
        assert after.extras.keys() == before.extras.keys()
        assert all(np.array_equal(after.extras[key], one) for key, one in before.extras.items())


@seeded
@given(st.data(), st.integers(1, 20), st.integers(1, 9))
def test_windows_come_back_as_written(tmp_path, data, rows, samples):
    values = st.floats(-128, 128, width=32)
    windows = data.draw(arrays(np.float32, (rows, samples, 8), elements=values))
    before = WindowTable("drawn", windows, *data.draw(labelling(rows)))
    write_csv(before, tmp_path / "take.csv", overwrite=True)
    after = read_one(tmp_path / "take.csv")
    assert np.array_equal(after.windows, windows)
    assert labels_of(after) == labels_of(before)


edits = st.tuples(st.floats(0, 1), st.integers(0, 30), st.binary(max_size=6))


@seeded
@given(
    st.sampled_from([CLEAN, table(EMG, NUMBERS)]), st.integers(0, 2500), st.lists(edits, max_size=5)
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(saved, text, length, changes):
    content = text.encode()[:length]
    for place, lost, gained in changes:
        start = int(place * len(content))
        content = content[:start] + gained + content[start + lost :]
    path = saved(content)
    try:
        assert 0 < summarise(survey(path))["samples"] <= len(content.splitlines())
    except RecordingError as error:
        assert path.name in str(error)


def test_no_label_becomes_a_formula(tmp_path):
    names = ("=1+1", "+A1", "-A1", "@SUM(A1)", "a;=1+1")
    write_csv(Recording("x", EMG[:5], np.arange(5, dtype=np.int16), names), tmp_path / "take.csv")
    text = (tmp_path / "take.csv").read_text()
    cells = [row[-1] for row in csv.reader(text.splitlines())]
    assert cells[1:] == ["'=1+1", "'+A1", "'-A1", "'@SUM(A1)", "a;=1+1"]
    assert text.endswith('"a;=1+1"\n')


def test_version_1_keeps_opening(saved):
    first, second = read(
        saved(
            "time,emg1,emg2,emg3,emg4,emg5,emg6,emg7,emg8,force,myosteer_part,label\n"
            "0.0,1,-2,3,-4,5,-6,127,-128,0.5,1,rest\n"
            "0.005,0,1,2,3,4,5,6,-7,,1,\n"
            "0.0,8,7,6,5,4,3,2,-1,,2,'0\n"
            '0.005,1,1,1,1,1,1,1,-1,,2,"\'=a,b"\n'
        )
    )
    assert first.emg[0].tolist() == [1, -2, 3, -4, 5, -6, 127, -128]
    assert (labels_of(first), labels_of(second)) == (["rest", None], ["0", "=a,b"])
    assert (first.extras["force"][0], second.extras) == (0.5, {})


@pytest.mark.parametrize("reader", [read, read_columns])
def test_a_later_version_is_refused(saved, reader):
    with pytest.raises(RecordingError, match=r"newer myosteer \(column myosteer_gain\)"):
        reader(saved(CLEAN.replace("label", "myosteer_gain")))


def test_nothing_is_overwritten_or_half_written(saved):
    path = saved(CLEAN)
    with pytest.raises(OutputError, match="--force"):
        write_csv(Recording("x", EMG), path)
    with pytest.raises(OutputError, match="--force"):
        CsvWriter(path)
    with pytest.raises(IndexError):
        write_csv(Recording("x", EMG, time=TIME[:9]), path, overwrite=True)
    assert [one.read_text() for one in path.parent.iterdir()] == [CLEAN]


def test_appending_carries_on_after_a_crash(tmp_path):
    path = tmp_path / "take.csv"
    with CsvWriter(path) as writer:
        writer.append(EMG[:301], TIME[:301], "rest")
    path.write_bytes(path.read_bytes()[:-9])
    with CsvWriter(path, resume=True) as writer:
        assert writer.last_time == TIME[299]
        writer.append(EMG[300:400], TIME[300:400], "=fist")
        writer.append(EMG[400:], TIME[400:], "NA")
    recording = read_one(path)
    assert np.array_equal(recording.emg, EMG)
    assert labels_of(recording) == ["rest"] * 300 + ["=fist"] * 100 + ["NA"] * 200
