"""The chosen model, the board if there is one, and the game played with either."""

import os
from functools import partial
from typing import Any

from myosteer.armband import Block
from myosteer.board import EMULATED
from myosteer.errors import BoardError, ModelError, MyosteerError
from myosteer.recordings import REST
from myosteer.studio.commands import command
from myosteer.studio.folder import ProjectFolder
from myosteer.studio.jobs import Jobs, progress
from myosteer.studio.mirror import Mirror
from myosteer.studio.pilot import Pilot
from myosteer.studio.scoreboard import Scoreboard
from myosteer.studio.stand import Stand
from myosteer.studio.stream import Stream

_BUILDS = ".pio/emulated"


class Steering:
    def __init__(self, folder: ProjectFolder, stream: Stream, jobs: Jobs) -> None:
        self._folder = folder
        self._stream = stream
        self._jobs = jobs
        self._mirror = Mirror()
        self._scoreboard = Scoreboard(folder)
        self._pilot: Pilot | None = None
        self._problem = ""
        try:
            self.choose_model(folder.models()[0])
        except MyosteerError as error:
            self._problem = str(error)

    @property
    def pilot(self) -> Pilot:
        if self._pilot is None:
            raise ModelError(self._problem)
        return self._pilot

    @property
    def _stand(self) -> Stand | None:
        return self._mirror.stand or (self._pilot.stand if self._pilot else None)

    @command
    def choose_model(self, name: str) -> None:
        self._pilot = Pilot(name, self._folder.model(name), self._folder.settings())

    @command
    def steer(self, action: str) -> None:
        """Have a simulated wearer make the gesture that does this."""
        self._stream.act(self._stand.controls.get(action, REST) if self._stand else REST)

    @command
    def attach_board(self, port: str) -> None:
        self._prepare(port)

        async def work() -> str:
            await self._attach(port)
            return ""

        self._jobs.start("attach", f"Connecting to {port}.", work)

    @command
    async def detach_board(self) -> None:
        await self._mirror.detach()

    @command
    def drive_board(self, driving: bool) -> None:
        if driving:
            self._stream.require_source()
        self._mirror.drive(driving)

    @command
    def push(self, port: str) -> None:
        pilot, settings = self.pilot, self._folder.settings()
        self._prepare(port)

        async def work() -> str:
            if self._mirror.port != port:
                await self._attach(port)
            await self._mirror.push(pilot.model, settings, partial(progress, text="Sending."))
            return f"{port} now steers with {pilot.name}. The Steer screen mirrors it."

        self._jobs.start("push", f"Connecting to {port}.", work)

    @command
    def play(self) -> None:
        stand = self._stand or self.pilot.stand
        if self._mirror.stand and not self._mirror.driving:
            wearer = "the board's armband"
        else:
            wearer = self._stream.require_source().name
        stand.play(partial(self._scoreboard.add, stand.driver.name, wearer))

    @command
    def give_up(self) -> None:
        if self._stand:
            self._stand.give_up()

    def let_go(self) -> None:
        self.give_up()
        self._mirror.drive(False)
        self._stream.release()

    def feed(self, block: Block) -> None:
        if self._pilot:
            self._pilot.feed(block)
        self._mirror.feed(block)

    def halt(self) -> None:
        if self._pilot:
            self._pilot.halt()

    def view(self) -> dict[str, Any]:
        pilot = self._pilot
        return {
            "model": pilot.model_view() if pilot else {"problem": self._problem},
            "decision": pilot.decision_view() if pilot else None,
            "stand": self._stand.view() if self._stand else None,
            "board": self._mirror.view(),
            "scoreboard": self._scoreboard.view(),
        }

    def _prepare(self, port: str) -> None:
        if not port:
            raise BoardError("Name the board's serial port, such as /dev/ttyUSB0 or COM3.")
        if port in EMULATED:  # or it would be built in the user's cache, outside the project
            os.environ.setdefault("MYOSTEER_CACHE", str(self._folder.writable(_BUILDS)))

    async def _attach(self, port: str) -> None:
        self.give_up()
        await self._mirror.attach(port, self.pilot.model, self._folder.settings())
