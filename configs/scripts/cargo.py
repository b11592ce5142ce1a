"""cargo.py TOOLCHAIN CARGO_HOME SOURCE PROGRAM [--config=FILE] [--sources=FOLDER] [--list-files]

Builds the binary or the example whose main file is SOURCE, offline, or lists what that may read.
Each FILE is a configuration that applies to SOURCE, and each FOLDER has the crates that one names.

Cargo can say exactly what it has read only by running build scripts, which a listing must not do.
So the list is whole packages: the source's, less its other targets, and its path dependencies. The
build is of a copy that has nothing else, so a file that the list lacks cannot make it stale.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

OTHER_TARGETS = ("src/bin", "examples", "tests", "benches")
DEPENDENCIES = ("dependencies", "build-dependencies")
NAMED = re.compile(r'(?:\binclude(?:_str|_bytes)?!\s*\(|#\[path\s*=)\s*"([^"]+)"')
MODULE = re.compile(r"\bmod\s+(\w+)\s*;")

Package = dict[str, Any]


def given(option: str) -> list[Path]:
    return [Path(x.partition("=")[2]) for x in sys.argv[5:] if x.startswith(f"--{option}=")]


def read_toml(path: Path) -> dict[str, Any]:
    return tomllib.loads(path.read_text("utf-8-sig"))


def paths_in(entries: Iterable[Any], folder: Path) -> list[Path]:
    """Return the folders of those dependencies that have a `path`."""
    paths = (x["path"] for x in entries if isinstance(x, dict) and x.get("path"))
    return [Path(os.path.normpath(folder / path)) for path in paths]


def cargo(folder: Path, *arguments: str, may_fail: bool = False) -> str:
    command = [f"{sys.argv[1]}/bin/cargo", *arguments, "--offline"]
    errors = subprocess.DEVNULL if may_fail else None
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, stderr=errors, text=True)
    if done.returncode and not may_fail:
        sys.exit(done.returncode)
    return "" if done.returncode else done.stdout


class Project:
    """The packages that a source needs, and the workspaces that they are members of."""

    def __init__(self, source: Path) -> None:
        self.source = source
        self.known: dict[Path, Package] = {}  # by folder
        self.roots: set[Path] = set()
        self.folder = next(x for x in source.parents if (x / "Cargo.toml").is_file())
        self.needed = [self.folder]
        for folder in self.needed:
            paths = [Path(x["path"]) for x in self.package(folder)["dependencies"] if x.get("path")]
            self.needed += (x for x in {*paths, *self.patches()} if x not in self.needed)

    def package(self, folder: Path) -> Package:
        if folder in self.known:
            return self.known[folder]
        options = "--no-deps", "--format-version=1", f"--manifest-path={folder}/Cargo.toml"
        may_fail = folder != self.folder and is_package(folder)
        if description := cargo(Path.cwd(), "metadata", *options, may_fail=may_fail):
            workspace = json.loads(description)
            self.roots.add(Path(workspace["workspace_root"]))
            self.known |= {Path(x["manifest_path"]).parent: x for x in workspace["packages"]}
        else:  # Cargo builds a patch that is inside a workspace and no member, but only that
            manifest = read_toml(folder / "Cargo.toml")
            tables = manifest, *manifest.get("target", {}).values()
            entries = (
                x for table in tables for key in DEPENDENCIES for x in table.get(key, {}).values()
            )
            paths = [{"path": str(path)} for path in paths_in(entries, folder)]
            self.known[folder] = {"dependencies": paths, "targets": []}
        return self.known[folder]

    def patches(self) -> Iterator[Path]:
        starts = {root / "Cargo.toml": root for root in self.roots}
        for file, start in (starts | {x: x.parents[1] for x in given("config")}).items():
            content = read_toml(file)
            for table in *content.get("patch", {}).values(), content.get("replace", {}):
                yield from paths_in(table.values(), start)

    def targets(self) -> Iterator[Path]:
        return (Path(x["src_path"]) for package in self.known.values() for x in package["targets"])

    def settings(self) -> Iterator[Path]:
        # Cargo resolves a whole workspace, and so needs the manifests of all its dependencies.
        read = set[Path]()
        while unread := self.known.keys() - read:
            for folder in sorted(unread):
                for path in paths_in(self.known[folder]["dependencies"], folder):
                    self.package(path)
            read |= unread
        yield from (folder / "Cargo.toml" for folder in (*self.known, *self.roots))
        yield from (root / "Cargo.lock" for root in self.roots)
        yield from given("config")

    def library(self, folder: Path) -> Iterator[Path]:
        """Yield the package's Rust files, less those of its programs and of packages inside it."""
        targets = self.known[folder]["targets"]
        programs = {Path(x["src_path"]) for x in targets if x["crate_types"] == ["bin"]}
        programs -= {Path(x["src_path"]) for x in targets if x["kind"] == ["custom-build"]}
        skipped = {folder / name for name in ("target", *OTHER_TARGETS)}
        for parent, folders, names in os.walk(folder):
            inner = (Path(parent, name) for name in folders if not name.startswith("."))
            folders[:] = [x.name for x in inner if x not in skipped and not is_package(x)]
            files = (Path(parent, name) for name in names if name.endswith(".rs"))
            yield from (path for path in files if path not in programs)

    def files(self) -> list[Path]:
        found = [self.source, *(x for folder in self.needed for x in self.library(folder))]
        seen = set(found)
        for path in found:
            new = {x for x in named_in(path) if x not in seen and x.is_file()}
            found += sorted(new)
            seen |= new
        return [path for path in dict.fromkeys([*found, *self.settings()]) if path.is_file()]


def is_package(folder: Path) -> bool:
    return (folder / "Cargo.toml").exists()


def named_in(path: Path) -> Iterator[Path]:
    """Yield where the modules and the included files of a Rust file may be."""
    try:
        text = path.read_text(errors="replace") if path.suffix == ".rs" else ""
    except OSError:  # the listing has named it, and the judge has said why it is refused
        return
    yield from (Path(os.path.normpath(path.parent / name)) for name in NAMED.findall(text))
    for name in MODULE.findall(text):
        for folder in path.parent, path.with_suffix(""):
            yield from (folder / f"{name}.rs", folder / name / "mod.rs")


def copied(path: Path) -> Path:
    """Return the path's place in the copy, where relative paths mean what they did."""
    place = Path("tree", *path.parts[1:]).absolute()
    place.parent.mkdir(parents=True, exist_ok=True)
    return place


def build(project: Project, program: Path) -> None:
    for path in project.files():
        shutil.copyfile(path, copied(path))
    for folder in filter(Path.is_dir, given("sources")):
        shutil.rmtree(copied(folder), ignore_errors=True)  # as when a patch lies in it too
        copied(folder).symlink_to(folder)
    for path in project.targets():  # those that are not built only have to be there
        if not copied(path).exists():
            copied(path).touch()
    targets = project.known[project.folder]["targets"]
    target = next(x for x in targets if Path(x["src_path"]) == project.source)
    choice = f"--{target['kind'][0]}={target['name']}"
    options = "--release", "--quiet", "--message-format=json-render-diagnostics"
    messages = cargo(copied(project.folder / "Cargo.toml").parent, "build", choice, *options)
    programs = (json.loads(line).get("executable") for line in messages.splitlines())
    shutil.copyfile([*filter(None, programs)][-1], program)


def main() -> None:
    toolchain, users_home, source, program = map(Path, sys.argv[1:5])
    (home := copied(users_home)).mkdir()
    for name in "registry", "git":  # what `cargo fetch` has left
        if (users_home / name).is_dir():
            (home / name).symlink_to(users_home / name)
    os.environ.update(CARGO_HOME=str(home), RUSTC=str(toolchain / "bin/rustc"))
    # A configuration may name a shared folder or a cache's server, which the sandbox keeps away.
    os.environ.update(CARGO_TARGET_DIR=str(Path("target").absolute()), RUSTC_WRAPPER="")
    if "--list-files" in sys.argv[5:]:
        kept = (x for folder in given("sources") for x in sorted(folder.rglob("*")) if x.is_file())
        print(*Project(source).files(), *kept, sep="\n")
    else:
        build(Project(source), program)


if __name__ == "__main__":
    main()
