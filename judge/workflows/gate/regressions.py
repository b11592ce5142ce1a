"""Today's solution against its own past. What cannot be compared fails."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from judge.judging.settings import RunSettings
from judge.reports.comparisons import in_words
from judge.results import Comparison, Run, Verdict
from judge.results.checks import NOT_COMPARED, OUTSIDE, Check, Status
from judge.submissions.contents import Contents
from judge.submissions.solution import FileSolution, Solution
from judge.suites.expectations import CheckSettings
from judge.testsets import Test
from judge.workflows.compare.pairs import FailedRun, Pair, open_pair
from judge.workflows.gate import completeness
from judge.workflows.gate.baseline import Baseline
from judge.workflows.gate.moves import folders_with_what_it_lacks

NEW, REPAIRED = "new since", "repaired since"
ROOM = 3  # times the limit, for pairs: the limit itself has a check of its own


def _gist(message: str) -> str:
    lines = message.splitlines() or [""]
    return next((line for line in lines if "error" in line.lower()), lines[0])


@dataclass(frozen=True)
class Regressions:
    run_settings: RunSettings
    baseline: Baseline
    settings: CheckSettings
    most_comparisons: int
    unclear_fails: bool
    on_comparison: Callable[[Comparison], None]

    def removed(self) -> Iterator[Check]:
        for name in self.baseline.removed:
            yield Check(name, "history", "skipped", f"removed since {self.baseline.label}")

    def check(
        self, solution: Solution, today: Contents | None, runs: Sequence[tuple[Test, Run]]
    ) -> list[Check]:
        """`runs` are today's, one for each test, and `today` has what they loaded."""
        name, baseline = solution.name, self.baseline
        old = baseline.solutions.get(name)
        gap = baseline.unusable.get(name)
        if old is not None and today is not None:
            gap = next(completeness.gaps(today, baseline), None)
        if gap:
            return [Check(name, NOT_COMPARED, "failed", gap)]
        if name in baseline.foreign:
            return [Check(name, OUTSIDE, "skipped", "not compared: it is not in this repository")]
        if old is None:
            return [Check(name, "history", "skipped", f"{NEW} {baseline.label}")]
        checks = []
        if name in baseline.renamed:
            detail = f"compared with {baseline.renamed[name]}, which is gone and was much like it"
            checks.append(Check(name, "history", "skipped", detail))
        if today is not None:
            for path in completeness.outside_files(today, baseline):
                baseline.link(path)
            if places := completeness.outside_places(today, baseline):
                detail = f"not compared, as both sides use today's: {', '.join(places)}"
                checks.append(Check(name, OUTSIDE, "skipped", detail))
        with open_pair(old, solution, self.run_settings, self.settings) as pair:
            return checks + self._against(pair, today, runs)

    def _against(
        self, pair: Pair, today: Contents | None, runs: Sequence[tuple[Test, Run]]
    ) -> list[Check]:
        new = pair.b
        checks: list[Check] = []
        for test, run in runs:
            if run.verdict not in (Verdict.AC, Verdict.TLE):
                continue
            pair, then = self._run_the_old(pair, test)
            contents = pair.runner.contents(pair.a)
            if leak := contents and next(completeness.leaks(contents, self.baseline), None):
                return [*checks, Check(new.name, NOT_COMPARED, "failed", leak)]
            if check := self._check_test(pair, today, test, then, run):
                checks.append(check)
                if check.name == NOT_COMPARED:
                    break
        if not checks:
            detail = f"it passes no test both today and at {self.baseline.label}"
            return [Check(new.name, NOT_COMPARED, "failed", detail)]
        return checks

    def _run_the_old(self, pair: Pair, test: Test) -> tuple[Pair, Run]:
        """Today's search paths miss a library that has moved, so its old folder is added."""
        old, run = pair.a, pair.runner.judge(pair.a, test)
        if run.verdict not in (Verdict.CE, Verdict.RE) or not isinstance(old, FileSolution):
            return pair, run
        folders = folders_with_what_it_lacks(run, self.baseline.repository, self.baseline.copy)
        if len(folders) != 1 or folders[0] in old.project.includes:
            return pair, run
        pair.runner.release(old)
        project = replace(old.project, includes=(*old.project.includes, *folders))
        return self._run_the_old(replace(pair, a=replace(old, project=project)), test)

    def _check_test(
        self, pair: Pair, today: Contents | None, test: Test, then: Run, now: Run
    ) -> Check | None:
        """None if it is too slow for the test on both sides."""
        new, label, threshold = pair.b, self.baseline.label, self.settings.threshold

        def check(status: Status, detail: str) -> Check:
            return Check(new.name, f"{test.name} against {label}", status, detail)

        def not_compared(run: Run, why: str) -> Check:
            detail = f"{why}: {run.solution} got {run.verdict} on {run.test}: {run.message}"
            return Check(
                new.name, NOT_COMPARED, "error" if run.verdict == Verdict.JE else "failed", detail
            )

        if then.verdict == Verdict.JE:
            return not_compared(then, "the judge failed")
        if then.verdict != Verdict.AC:
            if doubt := next(completeness.doubts(today, then, self.baseline), None):
                return not_compared(then, doubt)
            if now.verdict == Verdict.TLE:
                return None
            words = f"{REPAIRED} {label}, where it got {then.verdict}: {_gist(then.message)}"
            return check("skipped", words)
        seconds = then.cpu_seconds or test.time_limit
        # It may be allowed to be slow, but not to become so.
        too_slow = check("failed", f"slower: it took {seconds:.3f}s, and now is over the limit")
        if now.verdict == Verdict.TLE and seconds * max(2, 1 + threshold) < test.time_limit:
            return too_slow
        roomy = replace(test, time_limit=ROOM * test.time_limit)
        try:
            result = pair.compare(roomy, self.most_comparisons)
        except FailedRun as failed:
            is_late = failed.run.verdict == Verdict.TLE and failed.run.solution == new.name
            return too_slow if is_late else not_compared(failed.run, "it does not always pass")
        self.on_comparison(result)
        if not result.has_interval:  # not even ten times the time could have shown
            return Check(new.name, NOT_COMPARED, "failed", f"{test.name}: {in_words(result)}")
        unclear: Status = "failed" if self.unclear_fails else "unclear"
        statuses: dict[str, Status] = {"slower": "failed", "unclear": unclear}
        detail = f"{in_words(result)}; threshold {threshold * 100:g}%"
        return check(statuses.get(result.outcome, "passed"), detail)
