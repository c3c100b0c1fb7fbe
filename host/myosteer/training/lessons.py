"""What the net is shown: batches drawn from the examples, varied as wearing varies them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myosteer.model import Recipe
from myosteer.native import INPUTS, OCTAVE
from myosteer.recordings import CHANNELS
from myosteer.training.examples import Examples

_STEPS, _BATCH = 1500, 128


@dataclass(frozen=True)
class InputScale:
    step: float
    zero: int

    def to_float(self, inputs: NDArray[np.int8]) -> NDArray[np.float32]:
        return (inputs.astype(np.float32) - self.zero) * np.float32(self.step)


# The default recipe's inputs are in octaves; the thesis's run from 0 to 1.
INPUT_SCALES = {"default": InputScale(1 / OCTAVE, 0), "thesis": InputScale(1 / 255, -128)}


@dataclass(frozen=True, eq=False)
class Lessons:
    inputs: NDArray[np.float32]  # (steps, batch, INPUTS)
    targets: NDArray[np.float32]  # (steps, batch, classes)
    rate: float
    dropout: float


def plan_lessons(examples: Examples, classes: int, recipe: Recipe, seed: int) -> Lessons:
    random = np.random.default_rng(seed)
    rows = random.integers(len(examples), size=_STEPS * _BATCH)
    inputs = INPUT_SCALES[recipe].to_float(examples.inputs[rows])
    if recipe == "default":
        inputs = _as_worn_otherwise(inputs, random)
    targets = np.eye(classes, dtype=np.float32)[examples.label[rows]]
    return Lessons(
        inputs.reshape(_STEPS, _BATCH, INPUTS),
        targets.reshape(_STEPS, _BATCH, classes),
        rate=0.01,
        dropout=0.2 if recipe == "thesis" else 0,
    )


def _as_worn_otherwise(
    inputs: NDArray[np.float32], random: np.random.Generator
) -> NDArray[np.float32]:
    pods = inputs.reshape(len(inputs), -1, CHANNELS)

    def jitter(spread: float, width: int = 1) -> NDArray[np.float32]:
        return random.standard_normal((len(pods), 1, width), np.float32) * np.float32(spread)

    turn = np.clip(jitter(0.3), -1, 1)
    neighbours = np.where(turn > 0, np.roll(pods, 1, axis=2), np.roll(pods, -1, axis=2))
    turned = pods + np.abs(turn) * (neighbours - pods)
    return (turned + jitter(0.3) + jitter(0.15, CHANNELS)).reshape(inputs.shape)
