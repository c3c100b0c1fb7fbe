"""From Myo armband EMG to servo-steering firmware."""

__version__ = "0.1.0"
