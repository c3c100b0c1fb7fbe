"""Simulated EMG, a second at a time, to be played in a loop."""

import functools

import numpy as np

from myosteer import core
from myosteer.armband.simulated import Wearer, simulate
from myosteer.model import load_model
from myosteer.settings import Settings

REST = simulate([("rest", 1.0)]).emg


@functools.cache
def emg_for(action):
    """With the band turned whichever way the uncalibrated starter understands best."""
    model = load_model("starter")
    wanted = Settings().actions(model.labels).index(action)
    cues = [(model.labels[wanted], 2.0)]
    holds = [simulate(cues, Wearer(rotation=half / 2)).emg[-200:] for half in range(16)]
    return max(holds, key=lambda emg: np.sum(core.Controller(model).feed(emg).gesture == wanted))
