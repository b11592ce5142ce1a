"""cargo.py TOOLCHAIN CARGO_HOME SOURCE PROGRAM [--list-files]

Builds the binary or the example whose main file is SOURCE, offline, or lists what that may read.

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
from collections.abc import Iterator
from pathlib import Path
from typing import Any

OTHER_TARGETS = ("src/bin", "examples", "tests", "benches")
NAMED = re.compile(r'(?:\binclude(?:_str|_bytes)?!\s*\(|#\[path\s*=)\s*"([^"]+)"')
MODULE = re.compile(r"\bmod\s+(\w+)\s*;")

Package = dict[str, Any]


def cargo(folder: Path, *arguments: str) -> str:
    command = [f"{sys.argv[1]}/bin/cargo", *arguments, "--offline"]
    done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit(done.returncode)
    return done.stdout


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
        if folder not in self.known:
            options = "--no-deps", "--format-version=1", f"--manifest-path={folder}/Cargo.toml"
            workspace = json.loads(cargo(Path.cwd(), "metadata", *options))
            self.roots.add(Path(workspace["workspace_root"]))
            self.known |= {Path(x["manifest_path"]).parent: x for x in workspace["packages"]}
        return self.known[folder]

    def patches(self) -> Iterator[Path]:
        for root in list(self.roots):
            tables = tomllib.loads((root / "Cargo.toml").read_text()).get("patch", {}).values()
            entries = (entry for table in tables for entry in table.values() if "path" in entry)
            yield from (Path(os.path.normpath(root / entry["path"])) for entry in entries)

    def targets(self) -> Iterator[Path]:
        return (Path(x["src_path"]) for package in self.known.values() for x in package["targets"])

    def settings(self) -> Iterator[Path]:
        # Cargo resolves a whole workspace, and so needs the manifests of all its dependencies.
        for folder in (unread := list(self.known)):
            paths = {Path(x["path"]) for x in self.package(folder)["dependencies"] if x.get("path")}
            unread += (path for path in {*paths, *self.known} if path not in unread)
        yield from (folder / "Cargo.toml" for folder in (*self.known, *self.roots))
        yield from (root / "Cargo.lock" for root in self.roots)
        top = min((x for x in self.roots if self.source.is_relative_to(x)), default=self.folder)
        inside = (x for x in self.source.parents if x.is_relative_to(top))
        yield from (folder / ".cargo/config.toml" for folder in inside)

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


def build(project: Project, program: Path) -> None:
    def copied(path: Path) -> Path:
        place = Path("tree", *path.parts[1:]).absolute()
        place.parent.mkdir(parents=True, exist_ok=True)
        return place

    for path in project.files():
        shutil.copyfile(path, copied(path))
    for path in project.targets():  # those that are not built only have to be there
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
    (home := Path("cargo-home").absolute()).mkdir()
    for name in "registry", "git":  # what `cargo fetch` has left
        if (users_home / name).is_dir():
            (home / name).symlink_to(users_home / name)
    os.environ.update(CARGO_HOME=str(home), RUSTC=str(toolchain / "bin/rustc"))
    if "--list-files" in sys.argv[5:]:
        print(*Project(source).files(), sep="\n")
    else:
        build(Project(source), program)


if __name__ == "__main__":
    main()
