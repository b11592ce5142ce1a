"""This module finds the files to verify, groups them by problem, and runs the gate on each."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from judge.common import console
from judge.common.errors import JudgeError, UsageError
from judge.judging.runner import Runner
from judge.results import Verdict
from judge.results.checks import Check, Outcome, Status
from judge.submissions.solution import BrokenSolution
from judge.suites.expectations import CheckSettings, matches
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.change_finder import ChangeFinder
from judge.workflows.gate.lineage import Lineage, departures, trace
from judge.workflows.gate.parts import Part
from judge.workflows.gate.run import Gate, alpha_for, unchanged
from judge.workflows.recorder import Recorder
from judge.workflows.verify.library import Library, Verification
from judge.workflows.verify.past import LibraryPast
from judge.workflows.verify.plans import Plans
from judge.workflows.verify.problems import NoTests

_Entrant = tuple[Verification, Lineage]


def _linked_library(library: Library, link: Path) -> Verification:
    """Return an entry that counts a link to another library's files as not judged."""
    excuse = (
        f"it links to verification files outside the library, in {link.resolve()}; give that "
        "folder a command of its own"
    )
    return Verification(library.name_of(link), link, "", {}, None, excuse)


def find_files(library: Library, only: Sequence[str]) -> tuple[list[Path], list[Verification]]:
    """Return the paths of all the library's verification files, and the entries that `only` picks.

    There is an entry for each file and compiler, and one for each link to files outside.
    """

    def is_chosen(path: Path) -> bool:
        return not only or any(matches(library.name_of(path), choice) for choice in only)

    paths, outside = library.find()
    links = [_linked_library(library, x) for x in outside if any(map(is_chosen, outside[x]))]
    if not paths:
        places = ", ".join(map(str, library.places))
        raise UsageError(
            f"{places}: no verification files: none names a PROBLEM or is STANDALONE"
            + "".join(f"\n{link.name}: {link.excuse}" for link in links)
        )
    for choice in only:
        if not any(matches(library.name_of(path), choice) for path in paths):
            raise UsageError(f"--only: no verification file fits {choice}")
    return paths, [
        x for path in filter(is_chosen, paths) for x in library.verifications(path)
    ] + links


def _not_judged(file: Verification, why: str) -> Check:
    return Check.of(file.name, Outcome.NOT_JUDGED, "skipped", why)


@dataclass
class Verifier:
    """A verifier adds to `parts` for each problem, and to `checks` for each file not run."""

    library: Library
    plans: Plans
    settings: CheckSettings
    baseline: Baseline | None
    runs_all: bool
    parts: list[Part]
    checks: list[Check]

    def run(self, only: Sequence[str]) -> None:
        paths, files = find_files(self.library, only)
        past = None
        if self.baseline:
            past = LibraryPast(self.library, self.plans, self.baseline, files)
        entrants: list[_Entrant] = []
        for file in files:
            if file.solution and not file.excuse:
                lineage = trace(file.solution, file.path, past, set(paths)) if past else None
                entrants.append((file, lineage or Lineage(file.solution)))
            elif past and file.solution and not self.runs_all and past.is_as_it_was(file):
                self.checks.append(Check.of(file.name, Outcome.UNCHANGED, "passed"))
            else:
                self.checks.append(_not_judged(file, file.excuse))
        if past:
            self.checks += departures(past, set(paths))

        lineages = [lineage for _, lineage in entrants]
        finder = ChangeFinder(self.baseline, [], self.plans.require_confinement, self.runs_all)
        finder.run(lineages)
        by_place = self._by_place([x for x in entrants if not self._skip_if_unchanged(*x, past)])
        alpha = alpha_for([lineage for some in by_place.values() for _, lineage in some])
        with console.progress("verifying", sum(map(len, by_place.values()))) as step:
            for place, some in by_place.items():
                self._verify(place, some, finder, alpha, step)

    def _skip_if_unchanged(
        self, file: Verification, lineage: Lineage, past: LibraryPast | None
    ) -> bool:
        """If the file's code, marks and tests are all unchanged, report that and return True."""
        is_same = past and lineage.is_unchanged and not lineage.rivals and past.has_same_marks(file)
        if past and is_same and not self.runs_all and past.has_same_tests(file):
            self.checks += unchanged(lineage)
            return True
        return False

    def _without_tests(self, file: Verification, lineage: Lineage, why: str) -> None:
        """Count a file with no tests as not judged, or as failed if it does not compile."""
        if isinstance(broken := lineage.solution, BrokenSolution):
            status: Status = "error" if broken.verdict == Verdict.JE else "failed"
            detail = f"{broken.verdict}: {broken.description}"
            self.checks.append(Check(file.name, "builds", status, detail))
        else:
            self.checks.append(_not_judged(file, why))

    def _by_place(self, entrants: Sequence[_Entrant]) -> dict[Path | None, list[_Entrant]]:
        """Group the files by their folders of tests, and report those that have none."""
        by_place: dict[Path | None, list[_Entrant]] = {}
        for file, lineage in entrants:
            try:
                by_place.setdefault(self.plans.place_of(file), []).append((file, lineage))
            except NoTests as lack:
                self._without_tests(file, lineage, str(lack))
        return by_place

    def _verify(
        self,
        place: Path | None,
        entrants: Sequence[_Entrant],
        finder: ChangeFinder,
        alpha: float,
        step: Callable[[str], None],
    ) -> None:
        """Judge the files of one problem."""
        try:
            plan = self.plans.plan(place)
        except NoTests as lack:
            for file, lineage in entrants:
                self._without_tests(file, lineage, str(lack))
                step(f"{file.name}: not judged")
            return
        except JudgeError as error:
            for file, _ in entrants:
                self.checks.append(_not_judged(file, str(error))._replace(status="error"))
                step(f"{file.name}: error")
            return
        recorder = Recorder(replace(plan, solutions=[lineage.solution for _, lineage in entrants]))
        self.parts.append(part := Part(recorder, "", f"{plan.suite.name}: "))
        with Runner(plan.run_settings) as runner:
            gate = Gate(runner, recorder, self.settings, self.baseline, finder, alpha)
            for file, lineage in entrants:
                try:
                    tests = self.plans.tests(file, plan)
                except UsageError as error:
                    part.checks.append(_not_judged(file, str(error))._replace(status="failed"))
                    step(f"{file.name}: failed")
                else:
                    part.checks += gate.check(lineage, tests, step)
