"""Answers to the questions that a file's content cannot settle."""

from dataclasses import dataclass
from typing import Literal

Layout = Literal["auto", "stream", "windows", "uci"]
LabelSource = Literal["auto", "column", "file", "folder", "none"]
Values = Literal["auto", "signed", "unsigned", "offset"]
TimeUnit = Literal["auto", "s", "ms", "us", "ns"]


@dataclass(frozen=True)
class ReadOptions:
    """A column is given by its header, or by its number counting from 1."""

    only: str | None = None  # a glob that files in folders and zips must match
    layout: Layout = "auto"
    label: str | None = None  # one gesture for every sample
    labels_from: LabelSource = "auto"
    label_column: str | None = None
    emg_columns: str | None = None  # such as "2-9" or "a,b,c,d,e,f,g,h"
    time_column: str | None = None
    time_unit: TimeUnit = "auto"
    rate: float | None = None
    band: int | None = None
    values: Values = "auto"
    scale: float | None = None  # what the file prints for one count
    encoding: str | None = None
