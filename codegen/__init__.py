"""From a model and its settings to the C headers that the firmware is built with."""

from codegen.headers import export

__all__ = ["export"]
