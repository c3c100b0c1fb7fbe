import numpy as np
import pytest
from scipy import signal
from sklearn.base import clone
from sklearn.metrics import r2_score

from myosteer.armband.simulated import Wearer, alternating, simulate
from myosteer.errors import ModelError, RecordingError
from myosteer.lab.least_squares import recursive_least_squares
from myosteer.lab.wrist import WristModel, WristTracker


def take(seed, channels=8, seconds=30):
    """The first channel's muscle bends a wrist that lags it by 0.4 s. The others are noise."""
    random = np.random.default_rng(seed)
    effort = random.random(seconds).repeat(200)
    emg = random.normal(0, 3, (len(effort), channels))
    emg[:, 0] *= np.exp(2.5 * effort)
    return np.clip(np.rint(emg), -128, 127), signal.lfilter([1 / 80], [1, -79 / 80], 60 * effort)


def columns(emg, offset=0):
    return {f"emg{number}": values + offset for number, values in enumerate(emg.T, 1)}


def test_recursive_least_squares_equals_batch_least_squares():
    random = np.random.default_rng(0)
    terms = random.normal(size=(200, 6))
    output = terms @ np.arange(6) + random.normal(size=200)
    parameters, covariance = recursive_least_squares(terms, output)
    assert parameters == pytest.approx(np.linalg.lstsq(terms, output)[0], abs=1e-6)
    assert covariance == pytest.approx(np.linalg.inv(terms.T @ terms), abs=1e-6)


@pytest.fixture(scope="module")
def model():
    return clone(WristModel()).fit(*take(0, seconds=60))


def test_it_runs_free_and_the_lasso_drops_terms(model):
    emg, angle = take(1)
    assert r2_score(model.reference(angle), model.predict(emg)) > 0.9
    assert 0 < np.count_nonzero(model.coefficients_) < model.coefficients_.size


def test_coefficients_that_follow_the_level_beat_one_arx_model():
    (emg, angle), (test, truth) = take(0, 1, 120), take(1, 1)
    scores = []
    for degree in (0, 2):
        fitted = WristModel(degree=degree).fit(emg, np.exp(angle / 20))
        scores.append(r2_score(fitted.reference(np.exp(truth / 20)), fitted.predict(test)))
    assert scores[1] > scores[0] + 0.05


def test_a_cue_that_leads_the_muscles_will_do_for_a_target():
    cues = alternating(("flexion", "extension"), 3)
    first, second = (simulate(cues, Wearer(wear=wear)) for wear in (0, 1))
    angle = np.array([0.0, -60, 60])[first.labels]
    fitted = WristModel().fit(first.emg, angle)
    assert r2_score(fitted.reference(angle), fitted.predict(second.emg)) > 0.8


def test_a_stream_gives_what_the_whole_take_gives(model):
    emg, _ = take(1)
    tracker = WristTracker(model)
    parts = [tracker.feed(part) for part in np.split(emg, [0, 3, 19, 20, 21, 1000])]
    assert np.concatenate(parts) == pytest.approx(model.predict(emg))


def test_wild_input_cannot_drive_it_past_what_it_has_seen(model):
    assert np.abs(model.predict(np.full((2000, 8), 1e9)) - 30).max() < 31


def test_takes_of_a_series_train_for_its_last(lab, table, tmp_path):
    for name, sign in ("ext", -1), ("flx", 1):
        for number in (1, 2):
            emg, angle = take(number, channels=4)
            outputs = {"flexion_deg": sign * angle, "pronation_deg": angle % 1}
            table(tmp_path / f"data/{name}_{number}.csv", **columns(emg, 2048), **outputs)
    report = lab.fit("wrist", tmp_path / "data", tmp_path / "model", "--rate", 200)
    assert report["metric"] == "R² of flexion_deg on flx"
    assert report["score"] > 0.85 > report["baseline"]

    emg, angle = take(3, channels=4)
    rows = lab.run("wrist", tmp_path / "model", table(tmp_path / "new.csv", **columns(emg, 2048)))
    assert r2_score(angle[rows["sample"].astype(int) - 1], rows["flexion_deg"]) > 0.85
    with pytest.raises(RecordingError, match=r"gives 8 channels at 200 Hz.* from 4"):
        lab.run("wrist", tmp_path / "model", "--source", "sim")


def test_the_held_out_output_reaches_neither_the_model_nor_the_run(lab, table, tmp_path):
    emg, force = take(0)
    table(tmp_path / "true.csv", **columns(emg), force=force)
    table(tmp_path / "false.csv", **columns(emg), force=np.r_[force[:4200], -force[4200:]])
    true, false = (lab.fit("wrist", tmp_path / f"{n}.csv", tmp_path / n) for n in ("true", "false"))
    assert true["score"] > 0.8 > 0 > false["score"]
    runs = [lab.run("wrist", tmp_path / n, tmp_path / f"{n}.csv") for n in ("true", "false")]
    assert np.array_equal(runs[0]["force"], runs[1]["force"])
    with pytest.raises(ModelError, match="no angle in degrees"):
        lab.run("wrist", tmp_path / "true", tmp_path / "true.csv", "--board", "native")


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda force: {}, "nothing to estimate"),
        (lambda force: {"force": 0 * force}, "never changes"),
        (lambda force: {"force": np.r_[np.nan, force[1:]]}, "no number for force in data row 1"),
        (lambda force: {"force": force, "time": np.arange(len(force)) / 1000}, "Record 5 s"),
    ],
)
def test_unusable_data_is_explained(lab, table, tmp_path, change, complaint):
    emg, force = take(0, seconds=6)
    with pytest.raises(RecordingError, match=complaint):
        lab.fit("wrist", table(tmp_path / "a.csv", **columns(emg), **change(force)), tmp_path / "m")
    assert not (tmp_path / "m").exists()
