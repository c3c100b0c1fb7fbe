"""A MyoBridge module and the Myo behind it, as bytes in and bytes out under the caller's clock.

It follows the module's published source and its users' reports, not a capture from a real one.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

Emg = NDArray[np.int8] | Callable[[int], NDArray[np.int8]]

PACKET_MS = 10
HEARTBEAT_MS = 200
CONNECTING_MS = 300
DISCOVERING_MS = 500
SLEEP_AFTER_MS = 30_000

PING, READ, WRITE, SET_CCCD, GET_STATUS = range(1, 6)
ACK, VALUE, STATUS = 0x30, 0x31, 0x32
COMMAND, EMG0, BATTERY = 4, 14, 20
DEBUG_TEXTS = (b"RSSI: \0", b"Write Error!\n\0", b"P\x13PE\0", b"RX Buffer Overflow!\n\0")


class Status(IntEnum):
    STARTING = 1
    SCANNING = 2
    CONNECTING = 3
    DISCOVERING = 4
    READY = 5
    BUSY = 6


@dataclass
class Conditions:
    """How the radio and the line behave. Any of these may be changed mid-run."""

    interval_ms: int = 10
    """Packets and confirmations come together, this far apart."""
    burst: tuple[int, ...] = ()
    """If given, only the first so many packets of an interval survive; one count is drawn."""
    loss: float = 0.0
    """The chance that a packet is lost on the air."""
    truncation: float = 0.0
    """The chance that a frame is cut short."""
    noise: float = 0.0
    """The chance of debug text or random bytes before a frame."""
    deafness: float = 0.0
    """The chance that a request goes unheard."""

    @classmethod
    def stock(cls) -> "Conditions":
        """The published firmware: four or five packets of every ten, in a burst each 100 ms."""
        return cls(interval_ms=100, burst=(4, 5))

    def survivors(self, count: int, chance: random.Random) -> list[int]:
        """Which of one interval's packets get through."""
        kept = min(count, chance.choice(self.burst)) if self.burst else count
        return [packet for packet in range(kept) if chance.random() >= self.loss]


@dataclass
class Connection:
    """All that the band forgets when it disconnects."""

    since_ms: int
    subscribed: set[int] = field(default_factory=set)
    may_sleep: bool = True
    next_packet_ms: int | None = None
    packets: int = 0


def frame(kind: int, content: bytes = b"") -> bytes:
    return bytes([0x50, len(content) + 2, kind, len(content)]) + content + b"E"


class SimulatedBridge:
    """`emg` is an int8 array (n, 8), played in a loop, or a function that gives the next n samples.

    Time only moves forward, and does not wrap.
    """

    def __init__(
        self, emg: Emg, conditions: Conditions | None = None, *, seed: int = 0, now_ms: int = 0
    ) -> None:
        self.conditions = conditions or Conditions()
        self.battery = 87
        self.vibrations: list[int] = []
        self.packets_sent = 0
        self.packets_lost = 0
        self.resets = 0
        self._connection: Connection | None = None
        self._request: bytes | None = None
        self._input, self._output = bytearray(), bytearray()
        self._chance = random.Random(seed)
        self._now_ms = self._band_returns_ms = now_ms
        self.play(emg)
        self._boot()

    @property
    def streaming(self) -> bool:
        return self._connection is not None and self._connection.next_packet_ms is not None

    def play(self, emg: Emg) -> None:
        """From now on, the band senses this."""
        self._emg = emg if callable(emg) else np.asarray(emg, dtype=np.int8)
        self._position = 0

    def receive(self, data: bytes, now_ms: int) -> None:
        """Bytes from the board."""
        self._run_until(now_ms)
        self._input += data
        while (start := self._input.find(b"P")) >= 0 and start + 1 < len(self._input):
            end = start + 2 + self._input[start + 1]
            if end >= len(self._input):
                return
            whole = end > start + 2 and self._input[end] == ord("E")
            if whole and self._chance.random() >= self.conditions.deafness:
                self._hear(bytes(self._input[start + 2 : end]))
            del self._input[: end + 1 if whole else start + 1]

    def poll(self, now_ms: int) -> bytes:
        """The bytes sent to the board since the last call."""
        self._run_until(now_ms)
        output, self._output = bytes(self._output), bytearray()
        return output

    def reset(self) -> None:
        """A pulse on the module's reset pin."""
        self.resets += 1
        self._boot()

    def drop_link(self, for_ms: int = 0) -> None:
        """The band goes out of range, and stays there this long."""
        self._band_returns_ms = self._now_ms + for_ms
        self._connection = self._request = None
        self._jammed = False
        self._enter(Status.SCANNING)

    def jam(self) -> None:
        """As after an ATT error: it claims to be ready, but drops requests until reconnected."""
        self._jammed = True

    def _boot(self) -> None:
        self._input.clear()
        self._output.clear()
        self._connection = self._request = None
        self._jammed = False
        self._next_heartbeat_ms = self._next_interval_ms = self._now_ms
        self._enter(Status.STARTING)

    def _enter(self, status: Status) -> None:
        self.status, self._status_ms = status, self._now_ms
        self._send(STATUS, bytes([status]))

    def _run_until(self, now_ms: int) -> None:
        while (next_ms := min(self._next_heartbeat_ms, self._next_interval_ms)) <= now_ms:
            self._now_ms = next_ms
            if next_ms == self._next_interval_ms:
                self._next_interval_ms += self.conditions.interval_ms
                if self._connection:
                    self._exchange(self._connection)
                else:
                    self._seek()
            else:
                self._next_heartbeat_ms += HEARTBEAT_MS
                self._send(STATUS, bytes([self.status]))
        self._now_ms = max(self._now_ms, now_ms)

    def _seek(self) -> None:
        waited_ms = self._now_ms - self._status_ms
        if self.status == Status.STARTING:
            self._enter(Status.SCANNING)
        elif self.status == Status.SCANNING and self._now_ms >= self._band_returns_ms:
            self._enter(Status.CONNECTING)
        elif self.status == Status.CONNECTING and waited_ms >= CONNECTING_MS:
            self._enter(Status.DISCOVERING)
        elif self.status == Status.DISCOVERING and waited_ms >= DISCOVERING_MS:
            self._connection = Connection(self._now_ms)
            self._enter(Status.READY)

    def _exchange(self, connection: Connection) -> None:
        if connection.may_sleep and self._now_ms - connection.since_ms >= SLEEP_AFTER_MS:
            self.drop_link()
            return
        self._stream(connection)
        if self._request:
            self._carry_out(self._request, connection)
            self._request = None
            self._enter(Status.READY)

    def _stream(self, connection: Connection) -> None:
        if connection.next_packet_ms is None or connection.next_packet_ms > self._now_ms:
            return
        count = (self._now_ms - connection.next_packet_ms) // PACKET_MS + 1
        samples = self._sense(2 * count)
        delivered = 0
        for packet in self.conditions.survivors(count, self._chance):
            index = EMG0 + (connection.packets + packet) % 4
            if index in connection.subscribed:
                delivered += 1
                self._send(VALUE, bytes([index]) + samples[16 * packet : 16 * packet + 16])
        connection.packets += count
        connection.next_packet_ms += count * PACKET_MS
        self.packets_sent += count
        self.packets_lost += count - delivered

    def _sense(self, count: int) -> bytes:
        if callable(self._emg):
            return np.asarray(self._emg(count), dtype=np.int8).tobytes()
        self._position += count
        rows = range(self._position - count, self._position)
        return self._emg.take(rows, axis=0, mode="wrap").tobytes()

    def _hear(self, body: bytes) -> None:
        if body[0] == PING:
            self._send(ACK)
        elif body[0] == GET_STATUS:
            self._send(STATUS, bytes([self.status]))
        elif self.status == Status.READY and not self._jammed:
            self._request = body
            self._enter(Status.BUSY)

    def _carry_out(self, body: bytes, connection: Connection) -> None:
        if body == bytes([READ, BATTERY]):
            self._send(VALUE, bytes([BATTERY, self.battery]))
        elif body[0] == SET_CCCD and body[2:] == b"\1\0":
            connection.subscribed.add(body[1])
            self._send(ACK)
        elif body[:3] == bytes([WRITE, COMMAND, max(len(body) - 3, 0)]):
            self._obey(body[3:], connection)
            self._send(ACK)
        else:
            self.jam()

    def _obey(self, command: bytes, connection: Connection) -> None:
        match list(command):
            case [0x01, 3, 2 | 3, _, _]:
                if connection.next_packet_ms is None:
                    connection.next_packet_ms = self._now_ms + PACKET_MS
            case [0x01, 3, _, _, _]:
                connection.next_packet_ms = None
            case [0x03, 1, length]:
                self.vibrations.append(length)
            case [0x09, 1, mode]:
                connection.may_sleep = mode != 1

    def _send(self, kind: int, content: bytes = b"") -> None:
        chance, whole = self._chance, frame(kind, content)
        if chance.random() < self.conditions.noise:
            self._output += chance.choice([*DEBUG_TEXTS, chance.randbytes(chance.randint(1, 40))])
        cut = chance.random() < self.conditions.truncation
        self._output += whole[: chance.randrange(1, len(whole))] if cut else whole
