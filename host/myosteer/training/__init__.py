"""Train, evaluate and calibrate models. Only training loads TensorFlow."""

from myosteer.training.calibration import calibrate
from myosteer.training.evaluation import Evaluation, evaluate
from myosteer.training.options import TrainingOptions
from myosteer.training.steering import Steering, score_steering
from myosteer.training.trainer import TrainingReport, fit, train

__all__ = [
    "Evaluation",
    "Steering",
    "TrainingOptions",
    "TrainingReport",
    "calibrate",
    "evaluate",
    "fit",
    "score_steering",
    "train",
]
