"""Wrist angle or force from EMG by a NARX model, after Yoshino et al.

An ARX model is identified for each level of the output by recursive least squares. Polynomials in
the output join their coefficients into one model, and the LASSO picks the terms that it keeps.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np

from myosteer.lab.estimator import Estimator, Floats, Samples
from myosteer.lab.filters import angle_filter, envelope_filter
from myosteer.lab.least_squares import lasso_candidates, recursive_least_squares
from myosteer.recordings import RATE_HZ

STEP_HZ = 10  # the filters leave little above 5 Hz
_LOG_FLOOR = 0.1  # of the mean envelope


@dataclass(eq=False, repr=False)
class WristModel(Estimator):
    """Estimates `target` once every `stride` samples, from EMG alone."""

    method: ClassVar[str] = "wrist"

    target: str = "angle_deg"
    rate_hz: float = RATE_HZ
    drift_hz: float = 0.0
    order: int = 2  # past steps, of the output and of each channel
    levels: int = 8
    degree: int = 2

    offset_: Floats = field(init=False)
    mean_envelope_: float = field(init=False)
    input_scaling_: Floats = field(init=False)  # (2, channels): mean and deviation
    output_scaling_: Floats = field(init=False)  # middle and half range
    start_: float = field(init=False)
    coefficients_: Floats = field(init=False)  # (degree + 1, terms)

    @property
    def stride(self) -> int:
        return max(1, round(self.rate_hz / STEP_HZ))

    @property
    def is_angle(self) -> bool:
        """Whether the name of the target says that it is in degrees."""
        words = set(re.split("[^a-z]+", self.target.casefold()))
        return bool(words & {"deg", "degrees", "angle"}) and not words & {"rad", "radians"}

    def fit(self, emg: Samples | Sequence[Samples], output: Floats | Sequence[Floats]) -> Self:
        """Learn from one take, (samples, channels) and (samples,), or from a list of each."""
        takes = [emg] if isinstance(emg, np.ndarray) else emg
        outputs = [output] if isinstance(output, np.ndarray) else output
        self.offset_ = np.concatenate(takes).mean(axis=0)
        envelopes = [self.envelope(take) for take in takes]
        references = [self.reference(one) for one in outputs]
        self._fit_scaling(np.concatenate(envelopes), np.concatenate(references))
        middle, half_range = self.output_scaling_
        levels = [(one - middle) / half_range for one in references]
        drives = [_drive(self.inputs(one), self.order) for one in envelopes]
        self.start_ = float(np.median([one[0] for one in levels]))

        pasts = [_lagged(one[:, None], self.order + 1)[:, 1:] for one in levels]
        terms = np.column_stack([np.concatenate(pasts), np.concatenate(drives)])
        candidates = self._candidates(terms, np.concatenate(levels))
        # One step ahead, the last output predicts almost everything. Judge them running free.
        errors = np.zeros(len(candidates))
        for drive, level in zip(drives, levels, strict=True):
            history = np.full((len(candidates), self.order), self.start_)
            errors += ((_run_free(candidates, drive, history) - level[:, None]) ** 2).sum(axis=0)
        self.coefficients_ = candidates[errors.argmin()]
        return self

    def predict(self, emg: Samples) -> Floats:
        """Run free over one take: the model is fed its own estimates, never the true output."""
        return WristTracker(self).feed(emg)

    def reference(self, output: Floats) -> Floats:
        """The measured output, filtered and taken at the steps that `predict` estimates."""
        return angle_filter(self.rate_hz, self.drift_hz)(output)[self.stride - 1 :: self.stride]

    def envelope(self, emg: Samples) -> Floats:
        smooth = envelope_filter(self.rate_hz)(np.abs(emg - self.offset_))
        return smooth[self.stride - 1 :: self.stride]

    def inputs(self, envelope: Floats) -> Floats:
        mean, deviation = self.input_scaling_
        return np.asarray((self._compress(envelope) - mean) / deviation)

    def _compress(self, envelope: Floats) -> Floats:
        return np.log(np.maximum(envelope, 0) / self.mean_envelope_ + _LOG_FLOOR)

    def _fit_scaling(self, envelope: Floats, reference: Floats) -> None:
        self.mean_envelope_ = float(envelope.mean()) or 1.0
        inputs = self._compress(envelope)
        self.input_scaling_ = np.array([inputs.mean(axis=0), np.maximum(inputs.std(axis=0), 1e-3)])
        low, high = reference.min(), reference.max()
        self.output_scaling_ = np.array([(high + low) / 2, (high - low) / 2 or 1.0])

    def _candidates(self, terms: Floats, output: Floats) -> Floats:
        """The models on the LASSO's path, and one that leaves out the past outputs.

        A cued target jumps before the muscles do, which would teach all the others to stand still.
        """
        sparse = lasso_candidates(*self._join_local_models(terms, output))
        direct = np.zeros((1, self.degree + 1, terms.shape[1]))
        direct[0, 0, self.order :] = np.linalg.lstsq(terms[:, self.order :], output)[0]
        return np.concatenate([sparse.reshape(-1, *direct.shape[1:]), direct])

    def _join_local_models(self, terms: Floats, output: Floats) -> tuple[Floats, Floats]:
        """Linear equations for polynomials that pass through each level's ARX coefficients.

        Within one level the terms are nearly collinear, so each local model is weighted by how
        well it is known: the inverse of its covariance.
        """
        last = terms[:, 0]
        level = np.digitize(last, np.linspace(-1, 1, self.levels + 1)[1:-1])
        left, right = [], []
        for here in (level == one for one in np.unique(level)):
            parameters, covariance = recursive_least_squares(terms[here], output[here])
            variances, axes = np.linalg.eigh(covariance)
            weight = (axes / np.sqrt(np.abs(variances))).T
            left.append(np.kron(last[here].mean() ** np.arange(self.degree + 1), weight))
            right.append(weight @ parameters)
        return np.concatenate(left), np.concatenate(right)


class WristTracker:
    """A fitted model running free on a stream."""

    def __init__(self, model: WristModel) -> None:
        self._model = model
        self._smooth = envelope_filter(model.rate_hz)
        self._seen = 0
        self._past_inputs = np.empty((0, len(model.offset_)))
        self._history = np.full((1, model.order), model.start_)

    def feed(self, emg: Samples) -> Floats:
        """An estimate for each step that these samples complete."""
        model = self._model
        first = (-self._seen - 1) % model.stride
        self._seen += len(emg)
        envelope = self._smooth(np.abs(emg - model.offset_))[first :: model.stride]
        if not len(envelope):
            return np.empty(0)
        inputs = np.concatenate([self._past_inputs, model.inputs(envelope)])
        self._past_inputs = inputs[-model.order :]
        drive = _drive(inputs, model.order)[-len(envelope) :]
        middle, half_range = model.output_scaling_
        levels = _run_free(model.coefficients_[None], drive, self._history)[:, 0]
        return np.asarray(middle + half_range * levels)


def _lagged(values: Floats, count: int) -> Floats:
    """Each row beside the `count - 1` before it. The first row stands in for earlier ones."""
    rows = np.maximum(np.arange(len(values))[:, None] - np.arange(count), 0)
    return np.reshape(values[rows], (len(values), -1))


def _drive(inputs: Floats, order: int) -> Floats:
    return np.column_stack([_lagged(inputs, order), np.ones(len(inputs))])


def _run_free(models: Floats, drive: Floats, history: Floats) -> Floats:
    """The outputs, (steps, models), held to the range seen in training. Updates `history`."""
    order = history.shape[1]
    powers = np.arange(models.shape[1])
    outputs = np.empty((len(drive), len(models)))
    for output, row in zip(outputs, drive, strict=True):
        by_power = models[..., order:] @ row + np.einsum("mpt,mt->mp", models[..., :order], history)
        output[:] = np.clip((by_power * history[:, :1] ** powers).sum(axis=1), -1, 1)
        history[:] = np.column_stack([output, history[:, :-1]])
    return outputs
