"""myosteer.toml: the stand, its pins, and what each gesture does."""

import difflib
import re
import tomllib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from myosteer.errors import SettingsError
from myosteer.gestures import ACTIONS, assign_actions
from myosteer.native import DEGREE
from myosteer.pins import PINOUTS, choose_pins
from myosteer.project import SETTINGS_FILE, find_project
from myosteer.recordings import RATE_HZ

VERSION = 1

_SERVO_RANGES = {
    "min_angle": (0, 180),
    "max_angle": (0, 180),
    "centre": (0, 180),
    "top_speed": (5, 600),  # an SG90 turns at most 600 degrees a second
    "min_pulse_us": (400, 2600),  # beyond these, a servo grinds against its end stops
    "max_pulse_us": (400, 2600),
}


def _check_number(key: str, value: object, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise SettingsError(f"{key} is {value!r}. Give a number from {low} to {high}.")


@dataclass(frozen=True)
class CoreAxis:
    """The core's ms_axis_settings."""

    min_angle: int
    max_angle: int
    centre: int
    top_speed: int
    min_pulse_us: int
    max_pulse_us: int
    reversed: int


@dataclass(frozen=True)
class Servo:
    """Angles are in degrees, and the speed in degrees a second."""

    min_angle: float = 10
    max_angle: float = 170
    centre: float = 90
    top_speed: float = 120
    min_pulse_us: int = 500
    max_pulse_us: int = 2400
    reversed: bool = False

    def __post_init__(self) -> None:
        for key, (low, high) in _SERVO_RANGES.items():
            _check_number(key, getattr(self, key), low, high)
        if not isinstance(self.reversed, bool):
            raise SettingsError(f"reversed is {self.reversed!r}. Write true or false.")
        for lower, upper in ("min_angle", "max_angle"), ("min_pulse_us", "max_pulse_us"):
            if getattr(self, lower) >= getattr(self, upper):
                raise SettingsError(
                    f"{lower} ({getattr(self, lower)}) must be below {upper} "
                    f"({getattr(self, upper)}). To turn the other way, set reversed = true."
                )
        if not self.min_angle <= self.centre <= self.max_angle:
            raise SettingsError(
                f"centre ({self.centre}) is outside the limits. "
                f"Put it between {self.min_angle} and {self.max_angle}."
            )

    def for_core(self) -> CoreAxis:
        return CoreAxis(
            min_angle=round(self.min_angle * DEGREE),
            max_angle=round(self.max_angle * DEGREE),
            centre=round(self.centre * DEGREE),
            top_speed=int(self.top_speed * DEGREE / RATE_HZ),
            min_pulse_us=round(self.min_pulse_us),
            max_pulse_us=round(self.max_pulse_us),
            reversed=int(self.reversed),
        )


_TILT = Servo(min_angle=30, max_angle=150)


@dataclass(frozen=True)
class Settings:
    pan: Servo = field(default_factory=Servo)
    tilt: Servo = _TILT
    gestures: Mapping[str, str] = field(default_factory=dict)  # action: label
    idle_off_s: float = 0
    armband_address: str = ""
    boards: Mapping[str, Mapping[str, int]] = field(
        default_factory=lambda: {board: choose_pins(board, {}) for board in PINOUTS}
    )
    source: str = SETTINGS_FILE  # for messages

    def actions(self, labels: tuple[str, ...]) -> tuple[str, ...]:
        try:
            return assign_actions(labels, self.gestures)
        except SettingsError as error:
            raise SettingsError(f"{self.source}: {error}") from None


def load_settings(path: Path | None = None) -> Settings:
    """Read `path`, else the settings of the project that we are in, else the defaults."""
    if path is None:
        project = find_project()
        if project is None:
            return Settings()
        path = project / SETTINGS_FILE
    try:
        content = path.read_bytes()
        # Notepad and PowerShell add a byte-order mark, and may save UTF-16.
        utf16 = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        return _parse(tomllib.loads(content.decode("utf-16" if utf16 else "utf-8-sig")), str(path))
    except OSError as error:
        raise SettingsError(f"Cannot read {path}: {error.strerror}. Check its name.") from error
    except UnicodeDecodeError as error:
        raise SettingsError(f"{path} is not UTF-8 text. Save it again as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise SettingsError(
            f"{path} is not valid TOML: {error}. Correct that line; text needs quotes."
        ) from error
    except SettingsError as error:
        raise SettingsError(f"{path}: {error}") from None


def _parse(document: dict[str, Any], source: str) -> Settings:
    version = document.get("version", VERSION)
    if version != VERSION:
        raise SettingsError(
            f"version is {version!r}, and this myosteer reads version {VERSION}. Upgrade myosteer."
        )
    _check_keys(document, ("version", "pan", "tilt", "gestures", "servos", "armband", "pins"), "")
    idle_off_s = _table(document, "servos", ["idle_off_s"]).get("idle_off_s", 0)
    _check_number("idle_off_s", idle_off_s, 0, 86_400)
    pins = _table(document, "pins", PINOUTS)
    return Settings(
        pan=_servo(document, "pan", Servo()),
        tilt=_servo(document, "tilt", _TILT),
        gestures=_bindings(_table(document, "gestures", ACTIONS[1:])),
        idle_off_s=idle_off_s,
        armband_address=_address(_table(document, "armband", ["address"]).get("address", "")),
        boards={
            board: choose_pins(board, _table(pins, board, pinout.defaults))
            for board, pinout in PINOUTS.items()
        },
        source=source,
    )


def _table(parent: dict[str, Any], name: str, keys: Collection[str]) -> dict[str, Any]:
    table = parent.get(name, {})
    if not isinstance(table, dict):
        raise SettingsError(f"{name} must be a section. Write [{name}] on a line of its own.")
    _check_keys(table, keys, f" in [{name}]")
    return table


def _check_keys(table: dict[str, Any], keys: Collection[str], where: str) -> None:
    for key in table:
        if key not in keys:
            close = difflib.get_close_matches(key.lower(), keys, n=1)
            remedy = f"Did you mean {close[0]}?" if close else f"Use {', '.join(keys)}."
            raise SettingsError(f"there is no setting {key!r}{where}. {remedy}")


def _servo(document: dict[str, Any], name: str, default: Servo) -> Servo:
    chosen = _table(document, name, [field.name for field in fields(Servo)])
    try:
        return Servo(**vars(default) | chosen)
    except SettingsError as error:
        raise SettingsError(f"in [{name}], {error}") from None


def _bindings(table: dict[str, Any]) -> dict[str, str]:
    for action, label in table.items():
        if type(label) not in (str, int):
            raise SettingsError(
                f'{action} is {label!r}. Name one gesture, as in {action} = "fist".'
            )
    return {action: str(label) for action, label in table.items()}


def _address(address: object) -> str:
    if not isinstance(address, str) or not re.fullmatch(
        r"(?ai)|[\da-f]{2}(:[\da-f]{2}){5}", address
    ):
        raise SettingsError(
            f"the armband's address is {address!r}. Write it as six pairs, "
            'as in "d4:1a:9c:00:5e:73", or "" for any band.'
        )
    return address.lower()
