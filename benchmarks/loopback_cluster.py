"""This module starts a Dask cluster on 127.0.0.1. Each worker has its own folder and cache."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Self

from benchmarks.turns import ROOT

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class LoopbackCluster(ExitStack):
    def __init__(self, folder: Path, tls: Sequence[str] = ()) -> None:
        super().__init__()
        self.folder, self._tls, self.address = folder, tls, ""

    def __enter__(self) -> Self:
        file = self.folder / "scheduler.json"
        arguments = ["scheduler", "--port", "0", "--scheduler-file", str(file)]
        self.scheduler = self._start(
            "scheduler", arguments, {}, lambda _: file.exists() and "}" in file.read_text()[-2:]
        )
        self.address = json.loads(file.read_text())["address"]
        return self

    def add_worker(
        self, name: str, variables: Mapping[str, str] | None = None
    ) -> "subprocess.Popen[bytes]":
        arguments = ["worker", self.address, "--name", name, "--nthreads", "1", "--no-nanny"]
        return self._start(name, arguments, variables or {}, lambda log: "Registered to" in log)

    def _start(
        self,
        name: str,
        arguments: list[str],
        variables: Mapping[str, str],
        is_up: Callable[[str], bool],
    ) -> "subprocess.Popen[bytes]":
        home = self.folder / name
        home.mkdir(parents=True)
        own = {"PYTHONPATH": str(ROOT), "POLYJUDGE_CACHE": str(home / "cache"), "TMPDIR": str(home)}
        with (home / "log").open("wb") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *LOOPBACK, *self._tls],
                cwd=home,
                env={**os.environ, **own, **variables},
                stdout=log,
                stderr=log,
            )
        self.callback(process.wait)
        self.callback(process.kill)
        while not is_up(text := (home / "log").read_text()):
            if process.poll() is not None:
                raise RuntimeError(f"dask {arguments[0]} has ended: {text}")
            time.sleep(0.1)
        return process
