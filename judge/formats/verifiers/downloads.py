"""This module finds the tests that the verification tools have downloaded for a problem's URL."""

import hashlib
import os
from pathlib import Path
from urllib.parse import parse_qs, unquote, urlsplit


def last_part(url: str) -> str:
    """Return the name of a URL's problem: its last part, or the `id` in Aizu's old URLs."""
    try:
        parts = urlsplit(url)
    except ValueError:  # `Problems` will say that it is not a URL
        return url
    return parse_qs(parts.query).get("id", [unquote(parts.path.rstrip("/").rpartition("/")[2])])[0]


def downloaded_tests(url: str, root: Path) -> Path | None:
    """Return the tests that a verification tool has saved under the URL's MD5, if there are any."""
    forms = [url, url.rstrip("/").replace("http://", "https://")]  # competitive-verifier's own
    if "u-aizu.ac.jp" in url:
        forms.append(f"http://judge.u-aizu.ac.jp/onlinejudge/description.jsp?id={last_part(url)}")
    settings = os.environ.get("COMPETITIVE_VERIFY_CONFIG_PATH", ".competitive-verifier")
    names = [hashlib.md5(form.encode(), usedforsecurity=False).hexdigest() for form in forms]
    caches = root / ".verify-helper/cache", root / settings / "cache/problems"
    folders = (cache / name / "test" for cache in caches for name in names)
    return next((folder for folder in folders if any(folder.glob("*"))), None)
