"""Which finger moves, by the CNN of Chen et al., and its use to correct a Leap Motion."""

from dataclasses import dataclass, field
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from myosteer.lab.estimator import Estimator, Floats, Names, Samples
from myosteer.lab.leap import EDGE_ON_DEGREES, FINGERS, Hand, degrees_from_edge_on

WINDOW = 64  # 320 ms
HOP = 6  # 30 ms
BATCH = 48
EPOCHS = 10


@dataclass(eq=False, repr=False)
class FingerModel(Estimator):
    """Classifies windows of raw EMG, (rows, WINDOW, channels). It has no rest class.

    A window whose mean rectified value is under `rest_level` is too quiet to be a movement.
    """

    method: ClassVar[str] = "fingers"

    epochs: int = EPOCHS
    rest_level: float = 0.0
    seed: int = 0

    classes_: Names = field(init=False)
    scaling_: Floats = field(init=False)  # (2, channels): mean and deviation
    weights_: NDArray[np.float32] = field(init=False)

    def fit(self, windows: Samples, labels: Names) -> Self:
        from myosteer.lab.networks import network

        self.classes_, classes = np.unique(np.asarray(labels, str), return_inverse=True)
        values = np.log1p(np.abs(windows, dtype=np.float64))
        self.scaling_ = np.array([values.mean(axis=(0, 1)), values.std(axis=(0, 1)) + 1e-3])
        net = network("fingers", windows.shape[1:], len(self.classes_), self.seed)
        self.weights_ = net.train(self._inputs(windows), classes, self.epochs, BATCH)
        return self

    def predict_proba(self, windows: Samples) -> Floats:
        from myosteer.lab.networks import network

        net = network("fingers", windows.shape[1:], len(self.classes_), self.seed)
        return net.probabilities(self.weights_, self._inputs(windows))

    def predict(self, windows: Samples) -> Names:
        return self.classes_[self.predict_proba(windows).argmax(axis=1)]

    def fingers(self) -> set[str]:
        """Those that its movements are named after."""
        return {finger for finger in map(finger_named_in, self.classes_) if finger}

    def _inputs(self, windows: Samples) -> Floats:
        mean, deviation = self.scaling_
        return np.asarray((np.log1p(np.abs(windows, dtype=np.float64)) - mean) / deviation)


def activity(windows: Samples) -> Floats:
    return np.asarray(np.abs(windows, dtype=np.float64).mean(axis=(1, 2)))


def finger_named_in(label: str) -> str | None:
    text = label.casefold().replace("little", "pinky")
    return next((finger for finger in FINGERS if finger in text), None)


def corrected_finger(hand: Hand | None, classes: Names, probabilities: Floats) -> str | None:
    """Leap's finger, unless the palm is edge-on: then the net's likeliest, over all its movements.

    Leap alone says whether a finger moves at all. It also keeps one that the net never learnt.
    """
    if hand is None or hand.finger is None:
        return None
    belief: dict[str, float] = {}
    for label, probability in zip(classes, probabilities, strict=True):
        if finger := finger_named_in(label):
            belief[finger] = belief.get(finger, 0.0) + probability
    if degrees_from_edge_on(hand.normal) > EDGE_ON_DEGREES or hand.finger not in belief:
        return hand.finger
    return max(belief, key=belief.__getitem__)
