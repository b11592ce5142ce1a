"""This module connects to a scheduler, and makes sure that the cluster can judge."""

import asyncio
import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from distributed import Client, Security, rpc

from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.workflows.tables.cluster import worker

CONNECT_SECONDS, WORKER_SECONDS = 5, 20


def _security(ca_file: Path | None, cert: Path | None, key: Path | None) -> Security:
    """Return the TLS settings. Dask's own configuration supplies any file that is not given."""
    files = {"tls_ca_file": ca_file, "tls_client_cert": cert, "tls_client_key": key}
    given = {name: path for name, path in files.items() if path is not None}
    for path in given.values():
        read_file(path)
    required = {"require_encryption": True} if given else {}
    return Security(**required, **{name: str(path) for name, path in given.items()})


def _root_cause(error: BaseException) -> str:
    while error.__cause__ is not None and str(error.__cause__):
        error = error.__cause__
    return str(error).splitlines()[0] if str(error) else type(error).__name__


async def _greet(address: str, security: Security) -> None:
    """Raise an error unless a scheduler answers. A Client would fail slowly and noisily."""
    arguments = security.get_connection_args("client")
    if address.startswith("tls://") and arguments["ssl_context"] is None:
        raise ValueError("TLS needs --tls-ca-file, --tls-cert and --tls-key")
    async with rpc(address, connection_args=arguments, timeout=CONNECT_SECONDS) as peer:
        if (await peer.identity())["type"] != "Scheduler":
            raise ValueError("this is a worker's address; give the scheduler's")


def _check_versions(client: Client) -> None:
    try:
        found = {"the scheduler": client.run_on_scheduler(worker.versions)}
    except Exception as error:  # whatever it raised on trying to import us
        found = {"the scheduler": error}
    replies = client.run(worker.versions, on_error="return")
    for who, versions in (found | {f"the worker {x}": v for x, v in replies.items()}).items():
        if isinstance(versions, Exception):
            raise UsageError(
                f"version mismatch: {who} cannot load this polyjudge ({_root_cause(versions)}); "
                "install the same one there"
            )
        worker.require_same_versions(who, versions, worker.required_versions(needs_flint=False))


@contextmanager
def connect(
    address: str, ca_file: Path | None, cert: Path | None, key: Path | None
) -> Iterator[Client]:
    """Yield a client, once the cluster has a worker and its versions match this machine's."""
    # Our own messages say what matters, and tests are sent inside tasks on purpose.
    logging.disable()
    warnings.filterwarnings("ignore", module="distributed")
    security = _security(ca_file, cert, key)
    try:
        asyncio.run(asyncio.wait_for(_greet(address, security), 2 * CONNECT_SECONDS))
    except Exception as error:  # each transport raises its own kind
        raise UsageError(f"cannot reach the scheduler {address}: {_root_cause(error)}") from None
    with Client(address, security=security, set_as_default=False) as client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise UsageError(
                f"the scheduler {address} has no workers; start one with `dask worker {address}`"
            ) from None
        _check_versions(client)
        yield client
