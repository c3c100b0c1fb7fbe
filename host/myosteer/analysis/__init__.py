"""Which gestures to use: how far apart they lie, and what their signals look like."""

from myosteer.analysis.gestures import Gesture
from myosteer.analysis.selection import Analysis, Choice, analyze

__all__ = ["Analysis", "Choice", "Gesture", "analyze"]
