"""Measure what `verify` skips in a new checkout of a real library, with only the receipts kept."""

import argparse
import os
import shutil
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.turns import POLYJUDGE, show, show_machine
from judge.results import load_results
from solutions.runtime.cache import cache_folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clone", type=Path)
    parser.add_argument("problems", type=Path)
    parser.add_argument("module", help="a file of the library to edit, by its path in the clone")
    parser.add_argument("paths", nargs="*", help="the files or folders to verify")
    chosen = parser.parse_args()
    # With --quick the first pass is shorter, and checking a receipt costs the same.
    command = [*POLYJUDGE, "verify", "--quick", f"--problems={chosen.problems.resolve()}"]
    command += chosen.paths
    show_machine()
    subprocess.run([*command, "--resume"], cwd=chosen.clone, check=False)
    with TemporaryDirectory() as name:
        checkout, cache, saved = (Path(name, x) for x in ("checkout", "cache", "results.json"))
        subprocess.run(["git", "clone", "-q", "--recursive", chosen.clone, checkout], check=True)
        shutil.copytree(cache_folder() / "receipts", cache / "receipts")

        def after_an_edit(path: Path, *options: str) -> str:
            path.write_bytes(path.read_bytes() + b"\n\n")
            variables = os.environ | {"POLYJUDGE_CACHE": str(cache)}
            return subprocess.run(
                [*command, "--against=HEAD", *options],
                cwd=checkout,
                env=variables,
                capture_output=True,
                text=True,
            ).stdout

        started = time.perf_counter()
        report = after_an_edit(next(checkout.glob("README*")), f"--json={saved}")
        seconds, results = time.perf_counter() - started, load_results(saved)
        count = len({check.solution for check in results.checks})
        figures = f"{seconds:.1f} s for {count} files, {len(results.runs)} runs; {report[:200]}"
        show("an edit to the README", figures, "under 5 s for each 100 files")
        listed = after_an_edit(checkout / chosen.module, "--dry-run").partition("\n\n")[0]
        show(f"an edit to {chosen.module}", listed, "only the files that use it")


if __name__ == "__main__":
    main()
