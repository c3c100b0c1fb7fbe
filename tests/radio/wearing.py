"""A simulated wearer: their model, and their EMG a second at a time, to be played in a loop."""

from myosteer.armband.simulated import alternating, simulate
from myosteer.model import load_model
from myosteer.training import calibrate

MODEL = calibrate(load_model("starter"), [simulate(alternating(repetitions=1))])
REST = simulate([("rest", 1.0)]).emg
RIGHT = simulate([("extension", 2.0)]).emg[-200:]
