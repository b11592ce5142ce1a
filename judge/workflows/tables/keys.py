"""A job's key in the journal is a hash of all that its run depends on."""

import json
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

from judge.common.errors import JudgeError, UsageError
from judge.common.files import sha256
from judge.common.paths import is_within
from judge.judging.jobs import Job
from judge.judging.settings import RunSettings
from judge.results import Verdict
from judge.submissions.fingerprints import digests, fingerprint, source_hash
from judge.submissions.loaded import Loaded
from judge.submissions.solution import BuiltInSolution, FileSolution, Solution
from judge.submissions.solution_files import SolutionFiles
from judge.workflows.tables.first_fingerprints import first_fingerprints
from judge.workflows.tables.journal import Entry, Journal


class Keys:
    def __init__(self, settings: RunSettings, journal: Journal) -> None:
        self._settings, self._journal = settings, journal
        self._solution_files = lru_cache(16)(
            lambda solution: SolutionFiles(solution, settings.hidden)
        )
        self._fingerprint, self._first_fingerprints = (
            cache(self._find_fingerprint),
            cache(self._find_first_fingerprints),
        )

    def _find_fingerprint(self, solution: Solution, loaded: Loaded) -> tuple[str, list[Path]]:
        """Return the solution's fingerprint, and those of its files that the user might edit."""
        if not isinstance(solution, FileSolution):
            files = solution.project.library_files if isinstance(solution, BuiltInSolution) else []
            facts: list[object] = [solution.description, None, [{}, digests(files)]]
            if isinstance(solution, BuiltInSolution) and solution.method != solution.name:
                facts += [solution.method, solution.project.parameters]
            return sha256(json.dumps(facts, sort_keys=True).encode()), files
        try:
            solution_files = self._solution_files(solution)
            files = solution_files.dependencies(loaded)
        except (UsageError, JudgeError) as error:  # its runs will say so
            return str(error), []
        own = [x for x in files if os.path.isfile(x) and not is_within(x, solution_files.installed)]
        return fingerprint(solution_files, loaded), own

    def _find_first_fingerprints(self, solution: Solution) -> list[str]:
        is_file = isinstance(solution, FileSolution)
        return list(first_fingerprints(self._solution_files(solution))) if is_file else []

    def source_hash(self, solution: Solution) -> str:
        """Return the hash of the solution's text, by the files that its latest run has loaded."""
        with suppress(UsageError, JudgeError):
            files = self._solution_files(solution) if isinstance(solution, FileSolution) else None
            if files:
                files.loaded = self._journal.latest_loaded.get(solution.name, Loaded())
            return source_hash(solution, files)
        return ""

    def _key(self, job: Job, fingerprint: str) -> str:
        test, settings = job.test, self._settings
        facts: list[object] = [job.solution.name, fingerprint, job.repeat]
        facts += [test.name, test.input.name, test.answer.name, test.time_limit, test.memory_limit]
        facts += [settings.problem_name, settings.preparation_limit]
        if checkers := settings.checkers:
            facts += [checkers.convention.name, test.checker_flags, test.output_limit]
            facts += [self._fingerprint(program, Loaded())[0] for program in checkers.programs]
            is_plain = not checkers.is_interactive and checkers.passes == 1
            facts += [] if is_plain else [checkers.is_interactive, checkers.passes]
        # These are added only if the test has them, so that keys of earlier releases still fit.
        facts += filter(None, [test.arguments, test.files and test.files.name])
        facts += [test.marking.model_dump()] if test.marking else []
        return sha256(json.dumps(facts).encode())

    def of(self, job: Job, loaded: Loaded) -> str:
        """Return the key under which to record a run that loaded these files.

        If one was edited during the sweep, it is unknown which text ran. The key is then one that
        no job has, so that the run is never kept.
        """
        fingerprint, files = self._fingerprint(job.solution, loaded)
        for checker in self._settings.checkers.programs if self._settings.checkers else ():
            files = files + self._fingerprint(checker, Loaded())[1]
        try:
            is_edited = any(path.stat().st_ctime > self._journal.opened_at for path in files)
        except OSError:
            is_edited = True
        return "edited" if is_edited else self._key(job, fingerprint)

    def _earlier_runs(self, job: Job) -> Iterator[Entry | None]:
        """Yield the journal's entry, or None, for each key that the job may have had."""
        runs = self._journal.runs
        for loaded in reversed(self._journal.loaded.get(job.solution.name, {})):
            yield runs.get(self._key(job, self._fingerprint(job.solution, loaded or Loaded())[0]))
            for first in self._first_fingerprints(job.solution) if loaded is None else ():
                entry = runs.get(self._key(job, first))
                # The first release gave CE or RE to much that now builds and runs.
                yield None if entry and entry.run.verdict in (Verdict.CE, Verdict.RE) else entry

    def kept(self, job: Job) -> Entry | None:
        """Return the journal's run of this job, if it still holds."""
        return next((x for x in self._earlier_runs(job) if x and not x.run.was_cut_short), None)
