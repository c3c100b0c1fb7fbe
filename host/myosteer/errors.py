"""Failures that the user can put right. Each message names the cause and the remedy."""


class MyosteerError(Exception):
    """The command line prints the message, without a traceback, and exits 2."""


class RecordingError(MyosteerError):
    """Data that cannot be read, or does not suit the job."""


class ModelError(MyosteerError):
    """A model that cannot be opened, built or used as asked."""


class CalibrationError(MyosteerError):
    """A calibration attempt that was rejected. The old model stands."""


class SettingsError(MyosteerError):
    """A settings file that is mistyped, or would harm the hardware."""


class SourceError(MyosteerError):
    """An armband, or another live source, that cannot be reached or has stopped."""


class BoardError(MyosteerError):
    """A board that cannot be built, started or reached, or that refused a command."""


class OutputError(MyosteerError):
    """A file that cannot, or should not, be written."""
