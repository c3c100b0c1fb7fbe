"""A board in replay: the test is its clock, its button and its armband.

Every pulse that the board reports is checked against the limits and the top speed.
"""

import math

import numpy as np

from hil.signals import heading
from hil.simulated_bridge import SimulatedBridge
from myosteer.board import Pulses, StateChange
from myosteer.board.board import BYTES_PER_LINE, hex_lines
from myosteer.board.events import as_event
from myosteer.native import DEGREE

SAMPLE_MS = 5
WRAP_MS = 1 << 32
LONGEST_WAIT_MS = 60_000


def pulse_for(servo, angle):
    """`angle` is in the core's units."""
    return servo.min_pulse_us + (servo.max_pulse_us - servo.min_pulse_us) * angle / (180 * DEGREE)


class Rig:
    """The board runs its flashed model, or `as_stored` with any push and calibration."""

    def __init__(self, board, packets, as_stored=False):
        self._model = [] if as_stored else [board.identity.flashed_id]
        self.board = board
        self.packets = packets
        self.limits = board.limits()
        self.servos = self.limits.pan, self.limits.tilt
        self.direction = next(iter(packets.moves))
        self.gesture = packets.moves[self.direction]
        self.restart()

    def restart(self, now_ms=0):
        """Unlike the board's clock, `now_ms` and the times of the pulses kept here do not wrap."""
        self.board.channel.ask("replay", now_ms, *self._model)
        self.board.log("pulses")
        self.board.poll()
        self.now_ms = self.moved_ms = now_ms
        self.pulses = [pulse_for(servo, servo.centre) for servo in self.servos]
        self.events, self.bridge = [], None

    def ask(self, command, *fields, takes_ms=0):
        self.board.channel.ask(command, *fields)
        began_ms, self.now_ms = self.now_ms, self.now_ms + takes_ms
        for line in self.board.channel.listen(0):
            if line.word == "to-bridge":
                self.bridge.receive(bytes.fromhex(line.values[0]), self.now_ms)
            elif line.word == "reset-bridge":
                self.bridge.reset()
            elif isinstance(event := as_event(line), Pulses):
                self._check(event, began_ms + (event.ms - began_ms) % WRAP_MS)
            elif event:
                self.events.append(event)

    def _check(self, event, at_ms):
        if (event.pan, event.tilt) == (0, 0):
            assert self.limits.idle_off_ms
            return
        pulses = [event.pan, event.tilt]
        periods = min(4, math.ceil((at_ms - self.moved_ms) / SAMPLE_MS))  # 4 make a servo frame
        for servo, pulse, before in zip(self.servos, pulses, self.pulses, strict=True):
            low, high = pulse_for(servo, servo.min_angle), pulse_for(servo, servo.max_angle)
            reach = pulse_for(servo, servo.top_speed * periods) - servo.min_pulse_us
            assert low - 1 <= pulse <= high + 1, f"beyond the limits at {at_ms} ms"
            assert abs(pulse - before) <= reach + 2, f"too fast at {at_ms} ms"
        self.pulses, self.moved_ms = pulses, at_ms

    def has(self, kind):
        return any(isinstance(event, kind) for event in self.events)

    def take(self, kind):
        """The events of this kind since the last call."""
        taken = [event for event in self.events if isinstance(event, kind)]
        self.events = [event for event in self.events if not isinstance(event, kind)]
        return taken

    def states(self):
        return [change.reason or change.state for change in self.take(StateChange)]

    def step(self, emg):
        """These samples arrive from the PC, at 200 Hz."""
        for samples in hex_lines(emg):
            self.ask("step", samples, takes_ms=len(samples) // 16 * SAMPLE_MS)

    def hold(self, packet, ms):
        """The same packet arrives from the PC, over and over."""
        for done_ms in range(0, ms, 30_000):
            repeats = min(30_000, ms - done_ms) // (2 * SAMPLE_MS)
            self.ask("step", packet.tobytes().hex(), repeats, takes_ms=repeats * 2 * SAMPLE_MS)

    def plug_in(self, emg, conditions=None):
        """Give the board a MyoBridge, and wait until its armband streams."""
        self.bridge = SimulatedBridge(emg, conditions, now_ms=self.now_ms)
        self.run_until(lambda: self.bridge.streaming)
        return self.bridge

    def run(self, ms):
        """Time passes, with the bridge's bytes if there is one, else with no samples."""
        end_ms = self.now_ms + ms
        while self.now_ms < end_ms:
            if self.bridge:
                self._run_bridge(end_ms)
            else:
                wait_ms = min(LONGEST_WAIT_MS, end_ms - self.now_ms)
                self.ask("wait", wait_ms, takes_ms=wait_ms)

    def run_until(self, condition, within_ms=30_000):
        end_ms = self.now_ms + within_ms
        while not condition():
            assert self.now_ms < end_ms, f"still waiting after {within_ms} ms"
            self._run_bridge(end_ms)

    def _run_bridge(self, end_ms):
        """As far as the bridge's next bytes."""
        at_ms, data = self.now_ms, b""
        while not data and at_ms < end_ms:
            at_ms = min(at_ms + 10, end_ms)
            data = self.bridge.poll(at_ms)
        self.deliver(data, at_ms - self.now_ms)

    def deliver(self, data, after_ms=0):
        """These bytes arrive on the bridge's line."""
        for start in range(0, len(data) or 1, BYTES_PER_LINE):
            wait_ms = 0 if start else after_ms
            self.ask("bridge", wait_ms, data[start:][:BYTES_PER_LINE].hex(), takes_ms=wait_ms)

    def press(self, ms):
        self.run(100)
        self.ask("button", 1)
        self.run(ms)
        self.ask("button", 0)
        self.run(100)

    def progress(self, direction=None):
        """Degrees from the centre, in the way that this direction should turn the stand."""
        axis, sign = heading(direction or self.direction, self.limits)
        servo = self.servos[axis]
        per_degree = (servo.max_pulse_us - servo.min_pulse_us) / 180
        return sign * (self.pulses[axis] - pulse_for(servo, servo.centre)) / per_degree

    def recentre(self):
        centre = [servo.centre / DEGREE for servo in self.servos]
        while not np.allclose(self.board.status().angles, centre):
            self.ask("aim", *centre)
            self.run(100)
        self.ask("cancel")

    def play(self, packet, ms):
        """The wearer holds this, on the bridge's armband if there is one."""
        if self.bridge:
            self.bridge.play(packet)
            self.run(ms)
        else:
            self.hold(packet, ms)

    def check_it_steers(self, packet=None, direction=None):
        """Rest keeps the stand at its centre, and a gesture then turns it the right way."""
        self.play(self.packets.rest, 1000)
        self.recentre()
        self.play(self.packets.rest, 300)
        assert abs(self.progress()) < 0.5
        for _ in range(30):
            self.play(self.gesture if packet is None else packet, 100)
            if self.progress(direction) > 1:
                return
        raise AssertionError(f"it does not steer {direction or self.direction}")
