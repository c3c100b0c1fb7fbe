"""The screens and the closing words of `myosteer record`."""

import logging
import math
import shlex
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import typer
from rich.console import Group, RenderableType
from rich.text import Text

from myosteer.armband import Source
from myosteer.armband.plan import Plan, Repetition, instruction
from myosteer.armband.played import FileSource
from myosteer.armband.recorder import CuedRecorder, PlainRecorder, band_paths, blocks_from
from myosteer.armband.session import Cue, Session, check_is_free
from myosteer.cli.live import View, bar, level_bar, opened, report_losses, rows, stop_requests
from myosteer.errors import OutputError, RecordingError
from myosteer.recordings import RATE_HZ, REST
from myosteer.terminal import out

log = logging.getLogger(__name__)

_INTERRUPTED = 130


@dataclass(frozen=True)
class Inputs:
    specs: Sequence[str]
    timeout: float
    speed: float


def with_cues(
    inputs: Inputs, folder: Path, plan: Plan | None, redo: Sequence[Repetition], countdown: float
) -> None:
    """Record `plan` into a new folder or, given none, carry on with the folder's own."""
    session = Session(folder, plan) if plan else Session.resume(folder)
    if plan:
        check_is_free(folder)
    for repetition in reversed(redo):
        session.redo(*repetition)
    _check_sources(session, inputs.specs)
    if session.cue:
        session = _run_session(inputs, session, countdown, new=plan is not None)
    kind = "simulated repetitions" if session.plan.simulated else "repetitions"
    out.print(f"{len(session.done)} {kind} are in {folder}. Next:")
    out.print(_command("train", _argument(session.band_folder(0)), "-o", "me.myo"))


def is_simulated(specs: Sequence[str]) -> bool:
    return any(spec.partition(":")[0] == "sim" for spec in specs)


def _check_sources(session: Session, specs: Sequence[str]) -> None:
    plan, folder = session.plan, session.folder
    if len(specs) != plan.bands:
        raise RecordingError(f"{folder} is from {plan.bands} band(s). Give a --source for each.")
    if is_simulated(specs) != plan.simulated and session.cue:
        kind, remedy = ("a simulated", "Add") if plan.simulated else ("a real", "Leave out")
        raise RecordingError(f"{folder} is from {kind} wearer. {remedy} --source sim.")


def _run_session(inputs: Inputs, session: Session, countdown: float, *, new: bool) -> Session:
    plan, folder = session.plan, session.folder
    with opened(inputs.specs, imu=plan.imu, timeout=inputs.timeout, speed=inputs.speed) as sources:
        if any(isinstance(source, FileSource) for source in sources):
            log.warning("A file does not follow cues, so the labels will not fit. See --no-cues.")
        if new:  # only now, so that a band that is not found leaves no folder behind
            session = Session.create(folder, plan)
        log.info("Saving to %s. Ctrl-C stops, and keeps what is recorded.", folder)
        recorder = CuedRecorder(session, sources, countdown)
        try:
            with session:
                _pump(inputs, sources, recorder, lambda view: _show_cue(view, recorder))
        finally:
            if session.cue:
                _say_how_to_resume(inputs, session)
    if session.cue:
        raise typer.Exit(_INTERRUPTED)
    return session


def _say_how_to_resume(inputs: Inputs, session: Session) -> None:
    done, wanted = len(session.done), len(session.plan.order)
    flags = [word for spec in inputs.specs for word in ("--source", _argument(spec))]
    flags = [] if list(inputs.specs) == ["auto"] else flags
    for gesture, number in session.to_redo:
        flags += ["--redo", f"{gesture}:{number}"]
    out.print(f"Stopped with {done} of {wanted} repetitions in {session.folder}. To carry on:")
    out.print(_command("record", "--resume", "-o", _argument(session.folder), *flags))


def without_cues(
    inputs: Inputs,
    path: Path,
    *,
    seconds: float | None,
    label: str | None,
    imu: bool,
    resume: bool,
    force: bool,
) -> None:
    paths = band_paths(path, len(inputs.specs))
    for one in paths:
        if one.exists() and not (resume or force):
            raise OutputError(f"{one} already exists. Add --resume to extend it, or --force.")
        played = [Path(spec.removeprefix("file:")) for spec in inputs.specs]
        if one.exists() and any(file.exists() and file.samefile(one) for file in played):
            raise OutputError(f"{one} is also the source. Choose another name.")
    with (
        opened(inputs.specs, imu=imu, timeout=inputs.timeout, speed=inputs.speed) as sources,
        PlainRecorder(
            paths, seconds=seconds, label=label, imu=imu, resume=resume, overwrite=force
        ) as recorder,
    ):
        log.info("Saving to %s. Ctrl-C stops, and keeps what is recorded.", path)
        if label:
            for source in sources:
                source.act(label)
        try:
            _pump(inputs, sources, recorder, lambda view: _show_elapsed(view, recorder))
        finally:
            for one, samples in zip(paths, recorder.samples, strict=True):
                out.print(f"Saved {samples} samples ({samples / RATE_HZ:.1f} s) in {one}.")
    out.print("Next:")
    out.print(_command("inspect", _argument(path)))


def _pump(
    inputs: Inputs,
    sources: Sequence[Source],
    recorder: CuedRecorder | PlainRecorder,
    show: Callable[[View], None],
) -> None:
    with stop_requests() as stop, View(sources) as view:
        for band, block in blocks_from(sources, stop, inputs.timeout):
            if block:
                recorder.feed(block, band)
                view.meters[band].feed(block)
            if recorder.finished:
                break
            if not stop():
                show(view)
    report_losses(sources)


def _show_cue(view: View, recorder: CuedRecorder) -> None:
    session, plan = recorder.session, recorder.session.plan
    cue = session.cue
    assert cue
    place = f"{cue.gesture} {cue.repetition} of {plan.repetitions}"
    if any(meter.source.status.state == "reconnecting" for meter in view.meters):
        session.pause()
        headline, style, hint = "WAIT", "yellow", f"The link is down. {place} will start again."
        share, left = 0.0, ""
    elif recorder.countdown:
        headline, style, hint = "GET READY", "yellow", instruction(REST)
        share, left = 1.0, f"{math.ceil(recorder.countdown)} s"
    else:
        headline, style, hint = _wording(cue, place)
        share, left = cue.seconds_left / cue.seconds, f"{math.ceil(cue.seconds_left)} s"

    def picture() -> RenderableType:
        minutes, seconds = divmod(round((1 - session.progress) * plan.seconds), 60)
        total = ("total", bar(session.progress), f"{minutes}:{seconds:02} left")
        table = rows(("cue", bar(share, style), left), *_signal_rows(view), total)
        return Group("", Text(f" {headline} ", f"bold reverse {style}"), Text(hint), "", table)

    view.show(headline, picture)


def _wording(cue: Cue, place: str) -> tuple[str, str, str]:
    if cue.label != REST:
        return f"HOLD {place}", "magenta", instruction(cue.label)
    if cue.next_label:
        return "REST", "blue", f"Relax. Next is {cue.next_label}: {instruction(cue.next_label)}"
    return "REST", "blue", "Relax. That was the last one."


def _show_elapsed(view: View, recorder: PlainRecorder) -> None:
    def picture() -> RenderableType:
        samples = recorder.samples[0]
        share = bar(samples / recorder.wanted) if recorder.wanted else "until Ctrl-C"
        return rows(*_signal_rows(view), ("total", share, f"{samples / RATE_HZ:.0f} s"))

    view.show("", picture)


def _signal_rows(view: View) -> list[tuple[str, Text, str]]:
    return [
        ("level", level_bar(sum(one.levels) / len(one.levels)), str(one.source.status))
        for one in view.meters
    ]


def _argument(path: Path | str) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)


def _command(*words: str) -> str:
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return f"  myosteer {join(words)}"
