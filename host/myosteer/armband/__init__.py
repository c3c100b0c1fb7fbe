"""Live EMG: from a Myo over BLE or its dongle, a board, a file or a simulated wearer."""

from myosteer.armband.opening import open_source
from myosteer.armband.source import Block, Source, Status

__all__ = ["Block", "Source", "Status", "open_source"]
