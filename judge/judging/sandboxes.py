"""Starts the sandboxes of one runner, and can interrupt them all."""

from collections.abc import Callable
from weakref import ref

from judge.common.errors import UsageError
from judge.execution.messages import Launch
from judge.execution.sandbox import Sandbox


class Unconfined(UsageError):
    """A protection is missing on this system, and the user has required them all."""


class Sandboxes:
    def __init__(self, require_confinement: bool, warn: Callable[[str], None]) -> None:
        self._require_confinement, self.warn = require_confinement, warn
        self._started: list[ref[Sandbox]] = []  # a compiler's too

    def start(self, launch: Launch, is_ours: bool = False) -> Sandbox:
        """Open a sandbox. Missing protections are worth a warning only for a user's code."""
        sandbox = Sandbox(launch)
        self._started = [*(old for old in self._started if old()), ref(sandbox)]
        if missing := sandbox.missing_protections:
            message = f"on this system a solution can {'; '.join(missing)}"
            if self._require_confinement:
                sandbox.close()
                raise Unconfined(f"--require-confinement: {message}")
            if not is_ours:
                self.warn(f"confinement is incomplete: {message}")
        return sandbox

    def interrupt(self) -> None:
        for sandbox in filter(None, [started() for started in self._started]):
            sandbox.interrupt()
