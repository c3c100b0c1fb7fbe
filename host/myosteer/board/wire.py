"""Checksummed lines of text, as docs/protocol.md describes them."""

import re
import zlib
from dataclasses import dataclass
from urllib.parse import unquote

_FRAME = re.compile(rb"\$([ -#%-)+-~]+)\*([0-9a-f]{8})\r?$")
_PLAIN_TEXT = re.compile(rb"[ -#%-~]{8,200}\r?")
_LONGEST_LINE = 32_768


@dataclass(frozen=True)
class Line:
    tag: int | None  # of the request that this answers
    word: str
    values: list[str]
    keys: dict[str, str]


def frame(text: str) -> bytes:
    body = text.encode("ascii")
    return b"$%s*%08x\n" % (body, zlib.crc32(body))


def parse(line: bytes) -> Line | None:
    """None for boot text, noise and damaged lines."""
    found = _FRAME.search(line)
    if not found or zlib.crc32(found[1]) != int(found[2], 16):
        return None
    word, *fields = found[1].decode().split(" ")
    tag = None
    if word.isdigit() and fields:
        tag, word = int(word), fields.pop(0)
    pairs = (field.split("=", 1) for field in fields if "=" in field)
    values = [unquote(field) for field in fields if "=" not in field]
    return Line(tag, word, values, {key: unquote(value) for key, value in pairs})


class Splitter:
    """Bytes in, in pieces of any size; sound lines out."""

    def __init__(self) -> None:
        self.last_words = ""  # the first plain text since a sound line, such as a panic's
        self._rest = b""

    def feed(self, data: bytes) -> list[Line]:
        *whole, rest = (self._rest + data).split(b"\n")
        self._rest = rest[-_LONGEST_LINE:]
        lines = []
        for raw in whole:
            if line := parse(raw):
                lines.append(line)
                self.last_words = ""
            elif not self.last_words and _PLAIN_TEXT.fullmatch(raw):
                self.last_words = raw.decode().strip()
        return lines
