"""The browser app. Its routes and commands are private to its own page."""

from myosteer.studio.server import serve

__all__ = ["serve"]
