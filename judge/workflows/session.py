"""A session turns a command's options into its suite and plans, and owns what those share."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

from judge.common.errors import UsageError
from judge.expectations.settings import CheckSettings
from judge.judging.plan import Plan, make_plan
from judge.judging.sandboxes import Sandboxes
from judge.options.shared import Options
from judge.problems import PROBLEMS
from judge.revisions.ci import ci_baseline
from judge.submissions.languages import language_named, languages
from judge.submissions.project import SHARED_LIBRARIES, include_folders
from judge.submissions.solution import BuildOptions, FileSolution, Solution
from judge.submissions.solution_files import SolutionFiles
from judge.submissions.variables import chosen_variables
from judge.suites.suite import Overrides, Suite, load_suite, suite_of_problem
from judge.testsets.store import Store


class Session:
    """One command has one session.

    Its sandboxes are those of compilers and generators. A `Runner` has its own for solutions, so
    that each core's runs can be interrupted apart.
    """

    def __init__(self, options: Options) -> None:
        self.options, self.sandboxes = options, Sandboxes(options.require_confinement)

    @cached_property
    def store(self) -> Store:
        return Store()

    @cached_property
    def build_options(self) -> BuildOptions:
        kind, language = self.options.kind, self.options.language
        if language is not None:
            language_named(languages(), language)
        paths = {
            SHARED_LIBRARIES,
            *(x for known in languages().values() for x in known.path_variables),
        }
        variables = tuple(chosen_variables(self.options.env or (), paths).items())
        return BuildOptions(kind, language, include_folders(self.options.include), None, variables)

    def suite(self, default: str = "p5373") -> Suite:
        """Load the suite that --suite and --problem ask for."""
        return self.suite_for(self.options.suite, self.options.problem, default)

    def suite_for(self, name: str | None, problem: str | None, default: str) -> Suite:
        """Load the suite of this name, or else the problem's.

        That is `default` for series composition, and the suite of its own name for any other
        built-in problem. One is made for `any`, and for a problem's folder.
        """
        includes = include_folders(self.options.include)
        overrides = Overrides(problem, self.options.tolerance, includes)
        problem = (problem or "series").lower()
        if name is None and problem not in PROBLEMS:
            return suite_of_problem(overrides)
        return load_suite(name or (default if problem == "series" else problem), overrides)

    def check_settings(self, of_the_suite: CheckSettings) -> CheckSettings:
        """Return the settings, with each replaced that an option gives."""
        given = {name: getattr(self.options, name) for name in ("threshold", "budget", "measure")}
        return of_the_suite.model_copy(update={x: value for x, value in given.items() if value})

    def plan(
        self,
        suite: Suite,
        solutions: Sequence[Solution] = (),
        out: Path | None = None,
        test_names: Sequence[str] = (),
    ) -> Plan:
        """Make the tests that the options choose. No solution may read the folder `out`."""
        options = self.options
        return make_plan(
            suite,
            solutions,
            quick=options.quick,
            own_tests=options.tests,
            time_limit=options.time_limit,
            memory_limit=options.memory_limit,
            sandboxes=self.sandboxes,
            out=out,
            test_names=test_names,
        )

    def files_of(self, solution: FileSolution, hidden: Sequence[Path] = ()) -> SolutionFiles:
        """Return the solution's files. It may read neither the stored tests nor `hidden`."""
        return SolutionFiles(solution, [self.store.folder, *hidden], self.sandboxes.start)

    def baseline_ref(self, folder: Path) -> tuple[str | None, list[str]]:
        """Return the commit to compare with, if any, and a note for the report if CI names none."""
        against, is_ci = self.options.against, self.options.ci
        if is_ci and against is not None:
            raise UsageError("--ci finds the baseline by itself, so leave out --against")
        if not is_ci and against is None and self.options.measure is not None:
            raise UsageError(
                "--measure says how to compare with a baseline, so it goes with --against"
            )
        if not is_ci:
            return against, []
        commit, why_none = ci_baseline(folder)
        return commit, [] if commit else [f"There is no baseline to compare with, as {why_none}."]
