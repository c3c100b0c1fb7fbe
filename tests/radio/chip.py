"""A vendor port running on its fake chip, which also stands in for a serial port and a clock."""

import subprocess
from collections import defaultdict

from myosteer.board.wire import Splitter

STEP_MS = 10


class Chip:
    def __init__(self, program, flash):
        pipe = subprocess.PIPE
        self._process = subprocess.Popen([program, flash], stdin=pipe, stdout=pipe, text=True)
        self.now_ms = 0
        self.longest_loop_us = 0
        self.bridge = None
        self.socket = "uart"
        self.said = defaultdict(bytearray)
        self._notes = []
        self._unread = bytearray()

    def switch_off(self):
        self._process.communicate("")

    def tell(self, word, number=0, data=b""):
        self._process.stdin.write(f"{word} {number} {len(data)} {data.hex()}\n")

    def run(self, ms):
        step_ms = STEP_MS if self.bridge else ms
        for _ in range(ms // step_ms):
            if self.bridge:
                self.tell("bridge", data=self.bridge.poll(self.now_ms))
            self.tell("run", step_ms)
            self._process.stdin.flush()
            self.now_ms += step_ms
            while self._take_note():
                pass

    def noted(self, word, first=None):
        """The (ms, value) of each such note: pulses on a pin, say."""
        return [(ms, b) for ms, kind, a, b in self._notes if kind == word and first in (None, a)]

    def subjects(self, word):
        return [first for _, kind, first, _ in self._notes if kind == word]

    def pulses(self, pin):
        return [us for _, us in self.noted("pulse", pin) if us]

    def states(self):
        """As a serial monitor would have shown them."""
        lines = Splitter().feed(bytes(self.said[self.socket]))
        changes = [line.keys for line in lines if line.word == "now"]
        return [keys.get("reason", keys["state"]) for keys in changes]

    def _take_note(self):
        line = self._process.stdout.readline()
        assert line, "the port crashed, or broke a rule of its chip"
        ms, word, *values = line.split()
        if len(values) < 2:
            self._take_bytes(word, bytes.fromhex("".join(values)))
            return True
        first, second = map(int, values)
        self._notes.append((int(ms), word, first, second))
        if word == "ran":
            self.longest_loop_us = max(self.longest_loop_us, first)
        elif self.bridge and (word, first, second) == ("pin", self.bridge_reset_pin, 0):
            self.bridge.reset()
        return word != "ran"

    def _take_bytes(self, word, data):
        self.said[word] += data
        if word == self.socket:
            self._unread += data
        elif word == "bridge" and self.bridge:
            self.bridge.receive(data, self.now_ms)

    def wire_up(self, bridge, reset_pin):
        self.bridge, self.bridge_reset_pin = bridge, reset_pin

    # What myosteer.board uses of pyserial and of time.

    is_open = True

    def open(self):
        self._unread.clear()

    def write(self, data):
        self.tell(self.socket, data=data)

    @property
    def in_waiting(self):
        return len(self._unread)

    def read(self, size):
        if size and not self._unread:
            self.run(STEP_MS)
        data, self._unread = bytes(self._unread[:size]), self._unread[size:]
        return data

    def monotonic(self):
        return self.now_ms / 1000

    def sleep(self, seconds):
        self.run(round(seconds * 1000))
