"""This module starts the launcher: the sandboxed process from which a solution's runs are forked.

The launcher reads a line for each run, and answers with a line once the run is the supervisor's
child. On a system where the supervisor cannot adopt orphans, the launcher itself becomes the run,
and the next run needs a new launcher.
"""

import os
import signal
import socket
import struct
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from judge.common.text import filled
from judge.execution import confinement, local_sockets, namespaces
from judge.execution.messages import (
    ERRORS,
    FROM_RUN,
    INPUT,
    NOTES,
    OUTPUT,
    PROLOGUE,
    SCRATCH,
    TO_RUN,
    Launch,
)

# Forked from a shell, a program does not inherit the supervisor's peak memory as its own.
_PROGRAM = f"""kill -STOP "$pid"; exec <../{INPUT} >../{OUTPUT}
    [ ! -s ../{PROLOGUE} ] || . ../{PROLOGUE}; cd "$POLYJUDGE_WORKING_FOLDER"; exec "$@" """
_ONCE = f"pid=$$; {_PROGRAM}"
_AGAIN_AND_AGAIN = f"""
    while read -r _; do
        ( {{ read -r pid _ </proc/self/stat; {_PROGRAM}; }} & )
        echo
    done"""


@dataclass(frozen=True)
class Isolation:
    """This records a sandbox's folder, and which kinds of isolation the system has granted."""

    folder: Path
    isolated: bool  # the supervisor has namespaces of its own
    adopts: bool  # the supervisor becomes the parent of orphaned descendants
    private: list[Path]  # folders that no one else sees, the scratch folder first


def uses_shared_memory(launch: Launch, folder: Path) -> bool:
    """Tell whether the launch has files in /dev/shm, so that runs cannot be given that folder."""
    paths = (str(folder), *launch.readable, *launch.hidden, *launch.writable)
    return any(f"{path}/".startswith(f"{namespaces.SHARED_MEMORY}/") for path in paths)


class Launcher:
    def __init__(self, launch: Launch, isolation: Isolation, stack_bytes: int | None) -> None:
        self.stack_bytes = stack_bytes
        their_requests, self._requests = os.pipe()
        self.replies, their_replies = os.pipe()
        failure, report_failure = socket.socketpair()  # closed by a successful exec
        self.pid = os.fork()
        if self.pid == 0:
            try:
                os.dup2(their_requests, 0)
                os.dup2(their_replies, 1)
                _exec_launcher(launch, isolation, stack_bytes, report_failure)
            except BaseException as error:
                report_failure.sendall(f"{type(error).__name__}: {error}".encode(errors="replace"))
            finally:
                os._exit(1)
        for descriptor in (their_requests, their_replies, report_failure.detach()):
            os.close(descriptor)
        with failure, failure.makefile() as report:
            first, listeners, *_ = socket.recv_fds(failure, 1, 1)
            if text := ("" if listeners else first.decode()) + report.read():
                raise RuntimeError(f"cannot start {launch.command[0]}: {text}")
        for listener in listeners:
            arguments = listener, isolation.private
            threading.Thread(target=local_sockets.serve, args=arguments, daemon=True).start()

    def request_run(self) -> None:
        os.write(self._requests, b"\n")

    def close(self) -> None:
        os.close(self._requests)
        os.close(self.replies)


def _exec_launcher(
    launch: Launch, isolation: Isolation, stack_bytes: int | None, supervisor: socket.socket
) -> NoReturn:
    """Give up this forked process's rights, and replace it with the launcher's command."""
    folder, scratch = isolation.folder, isolation.folder / SCRATCH
    os.setsid()
    os.chdir(scratch)
    os.dup2(os.open(folder / ERRORS, os.O_WRONLY | os.O_APPEND), 2)
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ, signal.SIGINT):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    confinement.set_limits(isolation.isolated, stack_bytes)
    writable = [
        scratch,
        *(folder / x for x in (OUTPUT, ERRORS, NOTES, FROM_RUN)),
        *map(Path, launch.writable),
    ]
    hidden = [Path(path).resolve() for path in launch.hidden]
    if not uses_shared_memory(launch, folder):
        writable.append(namespaces.SHARED_MEMORY)  # for multiprocessing's locks
    listener = confinement.confine(
        readable=[*(folder / x for x in (INPUT, TO_RUN, PROLOGUE)), *map(Path, launch.readable)],
        listable=map(Path, launch.listable),
        writable=writable,
        hidden=hidden,
    )
    # Nothing can be imported from here on, and in a newer Python socket.send_fds would try.
    if listener is not None:
        rights = socket.SOL_SOCKET, socket.SCM_RIGHTS, struct.pack("i", listener)
        supervisor.sendmsg([b"!"], [rights])
    if launch.warm:
        command = [*launch.command, "again" if isolation.adopts else "once"]
    else:
        command = [
            "/bin/sh",
            "-c",
            _AGAIN_AND_AGAIN if isolation.adopts else _ONCE,
            "sh",
            *launch.command,
        ]
    # Temporary files get the shortest path, because a socket's path may have only 107 bytes.
    places = {"scratch": str(scratch), "temporary": str(isolation.private[-1])}
    places["working"] = str(scratch / launch.working_folder)
    environment = {name: filled(value, places) for name, value in launch.environment.items()}
    environment["POLYJUDGE_WORKING_FOLDER"] = places["working"]
    os.execve(command[0], command, environment)
