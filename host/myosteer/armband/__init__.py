"""Live EMG: from a Myo over BLE or its dongle, a board, a file or a simulated wearer."""

from myosteer.armband.opening import open_source
from myosteer.armband.source import IMU_COLUMNS, Block, Source, Status

__all__ = ["IMU_COLUMNS", "Block", "Source", "Status", "open_source"]
