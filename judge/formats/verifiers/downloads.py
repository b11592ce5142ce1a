"""This module finds and downloads the tests that the verifiers keep for a problem's URL."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit

from judge.common import console
from judge.common.errors import UsageError
from judge.common.files import ensure_writable_folder


def last_part(url: str) -> str:
    """Return the name of a URL's problem: its last part, or the `id` in Aizu's old URLs."""
    try:
        parts = urlsplit(url)
    except ValueError:  # `Problems` will say that it is not a URL
        return url
    return parse_qs(parts.query).get("id", [unquote(parts.path.rstrip("/").rpartition("/")[2])])[0]


def _folders(url: str, root: Path) -> list[Path]:
    """Return where verification-helper keeps a problem's tests, and then competitive-verifier."""
    forms = [url, url.rstrip("/").replace("http://", "https://")]  # the second tool's own
    if "u-aizu.ac.jp" in url and "room.html" not in url:
        forms.append(f"http://judge.u-aizu.ac.jp/onlinejudge/description.jsp?id={last_part(url)}")
    settings = os.environ.get("COMPETITIVE_VERIFY_CONFIG_PATH", ".competitive-verifier")
    names = [hashlib.md5(form.encode(), usedforsecurity=False).hexdigest() for form in forms]
    caches = root / ".verify-helper/cache", root / settings / "cache/problems"
    return [cache / name / "test" for cache in caches for name in names]


def downloaded_tests(url: str, root: Path) -> Path | None:
    """Return the tests that a verification tool has saved under the URL's MD5, if there are any."""
    return next((folder for folder in _folders(url, root) if any(folder.glob("*"))), None)


def download(url: str, root: Path) -> str | None:
    """Fetch a problem's tests with `oj`, to where the verifier would. Return any fault."""
    if shutil.which("oj") is None:
        raise UsageError("--download needs oj: install it, as by `pip install online-judge-tools`")
    of_the_helper, *_, of_the_other = _folders(url, root)
    is_the_others = of_the_other.parents[3].is_dir() and not of_the_helper.parents[2].is_dir()
    folder = of_the_other if is_the_others else of_the_helper
    ensure_writable_folder(folder.parent)
    token = os.environ.get("YUKICODER_TOKEN") if urlsplit(url).hostname == "yukicoder.me" else None
    console.notice(f"downloading the tests of {url}")
    # Only a whole download gets the name, or a part of the tests could pass for them all.
    with (
        tempfile.TemporaryDirectory(dir=folder.parent) as draft,
        console.working_on(f"downloading {url}"),
    ):
        command = ["oj", "download", "--system", "--silent", "--directory", f"{draft}/test"]
        command += ["--yukicoder-token", token] if token else []
        done = subprocess.run(
            [*command, url],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        if done.returncode or not any(Path(draft).glob("test/*")):
            lines = done.stdout.decode(errors="replace").replace(token or "\0", "***").splitlines()
            faults = [line for line in lines if "ERROR" in line] or lines or ["it saved no test"]
            return f"oj could not download its tests: {faults[-1].strip()}"
        Path(draft, "test").replace(folder)
    return None
