"""This module finds how Cargo and rustup would treat a Rust file in the user's shell."""

import glob
import os
import re
import subprocess
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from judge.common import console
from judge.common.errors import excerpt
from judge.common.paths import absolute
from judge.submissions.languages import Language

_FOUND_BY_CARGO = (
    *("src/main.rs", "src/bin/*.rs", "src/bin/*/main.rs"),
    *("examples/*.rs", "examples/*/main.rs"),
)


def is_cargo_program(path: Path) -> bool:
    """Tell whether the nearest manifest names the file, or has it in a place that Cargo knows."""
    folder = next((x for x in path.parents if (x / "Cargo.toml").is_file()), None)
    if folder is None:
        return False
    inner = Path("/", path.relative_to(folder))
    is_placed = any(inner.match(f"/{pattern}") for pattern in _FOUND_BY_CARGO)
    with suppress(OSError, ValueError, TypeError):  # Cargo itself will say what is wrong with it
        manifest = tomllib.loads((folder / "Cargo.toml").read_text(encoding="utf-8-sig"))
        targets = (*manifest.get("bin", ()), *manifest.get("example", ()))
        named = {absolute(folder / target["path"]) for target in targets if "path" in target}
        return path in named or (is_placed and "package" in manifest)
    return is_placed


def _settings_files(source: Path, home: Path) -> list[Path]:
    """Return the configuration files that Cargo would read in the source's folder."""
    folders = dict.fromkeys([*(x / ".cargo" for x in source.parents), home])
    names = ((folder / "config", folder / "config.toml") for folder in folders)
    return [found for own in names if (found := next(filter(os.path.isfile, own), None))]


def _kept_sources(file: Path) -> Iterator[Path]:
    """Yield the folders of crates that a configuration names, as for `cargo vendor`."""
    with suppress(OSError, ValueError, AttributeError, TypeError):  # Cargo will say what is wrong
        for source in tomllib.loads(file.read_text("utf-8-sig")).get("source", {}).values():
            folders = (source[key] for key in ("directory", "local-registry") if key in source)
            yield from (absolute(file.parents[1] / folder) for folder in folders)


def as_configured(cargo: Language, source: Path) -> Language:
    """Return the language with the user's configuration of Cargo, and the sources that it names."""
    usual = Path.home() / ".cargo"
    home = absolute(os.environ.get("CARGO_HOME") or usual)
    files = _settings_files(source, home)
    folders = [folder for file in files for folder in _kept_sources(file)]
    if not files and home == usual:
        return cargo
    build = [str(home) if word == "{home}/.cargo" else word for word in cargo.build]
    build += [*(f"--config={x}" for x in files), *(f"--sources={x}" for x in folders)]
    readable = map(glob.escape, map(str, [*files, *folders, home / "registry", home / "git"]))
    return cargo.model_copy(update={"build": build, "readable": [*cargo.readable, *readable]})


def with_pinned_toolchain(rust: Language, source: Path) -> Language:
    """Return the language with the toolchain of a rust-toolchain file, if that is installed."""
    names = "rust-toolchain", "rust-toolchain.toml"
    file = next(filter(os.path.isfile, (x / name for x in source.parents for name in names)), None)
    if file is None or "RUSTUP_TOOLCHAIN" in os.environ:
        return rust
    channel = text = file.read_text("utf-8-sig", "replace").strip()
    with suppress(ValueError, LookupError, TypeError):
        channel = str(tomllib.loads(text)["toolchain"]["channel"])
    # Only a name will do: a path would let a file beside a solution choose a program for us to run.
    if re.fullmatch(r"\w[\w.-]*", channel) and _is_installed(channel):
        return rust.model_copy(update={"toolchain": ["rustup", "run", channel, *rust.toolchain]})
    console.notice_once(
        f"{file.name} asks for Rust {excerpt(channel)}, which rustup has not installed here, so "
        "the default toolchain is used"
    )
    return rust


@cache
def _is_installed(channel: str) -> bool:
    with suppress(OSError):
        listed = subprocess.run(
            ["rustup", "toolchain", "list"], capture_output=True, text=True, cwd="/"
        )
        return bool(re.search(rf"(?m)^{re.escape(channel)}(-[a-z]|\s)", listed.stdout))
    return False
