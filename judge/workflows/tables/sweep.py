"""A sweep keeps the journal's runs, does the missing ones, and then repeats the uncertain ones."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import count

from rich.console import RenderableType

from judge.common import console
from judge.common.errors import UsageError
from judge.common.units import format_limit
from judge.judging.jobs import Job, TleSkipper, as_on_one_core, batches_of, jobs_in_order
from judge.results import Results, Run
from judge.results.machine import differences
from judge.submissions.solution import Solution
from judge.timing.cells import OVERHEAD_SECONDS, uncertain_cells
from judge.timing.scheduler import Finished, RunRequest, Scheduler, Turn, turns_of
from judge.workflows.recorder import Recorder
from judge.workflows.tables.dispatch import Done, Pool, dispatch
from judge.workflows.tables.journal import Entry, Journal
from judge.workflows.tables.keys import Keys

# The default budget is this share of the first runs' time, or this least time. The share is under
# a half, since cores stand idle as a round ends. The least time lets the cells of a small suite
# settle, and what they do not need is not spent.
SHARE_OF_FIRST_RUNS, LEAST_BUDGET_SECONDS = 0.4, 140.0
MOST_NAMED = 8
MOST_LISTED_RUNS = 80  # with more, a log gets a line of progress now and then, not one for each run


class Sweep:
    """A sweep runs each solution on each test.

    With `repeats`, it does so that many times. Otherwise it does so once, and then spends `budget`
    seconds on what is still uncertain. On a terminal, `draw` shows the results so far. The
    plan's solutions that are among `others` are not run, and keep their runs from the journal.
    """

    def __init__(
        self,
        recorder: Recorder,
        journal: Journal,
        pool: Pool,
        repeats: int | None = None,
        budget: float | None = None,
        draw: Callable[[Results], RenderableType] | None = None,
        others: Collection[Solution] = (),
    ) -> None:
        self._recorder, self._journal, self._pool = recorder, journal, pool
        self._plan = plan = recorder.plan
        self._others = frozenset(others)
        self._budget, self._has_rounds = budget, repeats is None
        self._view = partial(self._drawn_by, draw) if draw else None
        self.larger_budget = 0  # after `run`, the seconds to suggest for going on
        self._keys = Keys(plan.run_settings, journal)
        # The columns of one table are neighbours, so that they run closest together.
        tables = {x.name: x.table for x in recorder.results().solutions}
        ordered = sorted(plan.solutions, key=lambda x: (not tables[x.name], tables[x.name]))
        self._batches = batches_of(ordered, len(plan.tests) * (repeats or 1), pool.capacity())
        self._turn_numbers = count(journal.last_turn + 1)
        self._planned = jobs_in_order(self._batches, plan.tests, repeats or 1, self._turn_numbers)
        self._finished = {job: kept for job in self._planned if (kept := self._keys.kept(job))}
        self._further: dict[Job, Entry] = {}
        self._next_repeat = defaultdict[tuple[str, str], int](lambda: 1)
        for job in self._finished if self._has_rounds else ():
            self._keep_further_runs(job)

    def _drawn_by(self, draw: Callable[[Results], RenderableType]) -> RenderableType:
        return draw(self._record().results())

    def _keep_further_runs(self, first: Job) -> None:
        """Take from the journal the repeats of this job that still hold."""
        cell = first.solution.name, first.test.name
        for repeat in range(1, self._journal.counts[cell]):
            if kept := self._keys.kept(job := replace(first, repeat=repeat)):
                self._further[job], self._next_repeat[cell] = kept, repeat + 1

    def refuse_other_machines(self) -> None:
        """Raise UsageError if the pool has a kind of machine that made none of the kept runs."""
        names = {entry.run.machine for entry in (self._finished | self._further).values()}
        earlier = [self._journal.machines[name] for name in names]
        for machine in self._pool.machines().values() if earlier else ():
            if changes := min((differences(old, machine) for old in earlier), key=len):
                raise UsageError(
                    "--resume: the runs so far are from another kind of machine "
                    f"({'; '.join(changes)}). Add --mix-machines to go on, or leave out --resume "
                    "to start again"
                )

    def run(self) -> None:
        """Do the runs. However it ends, the recorder has those that have finished."""
        try:
            self._journal.begin()
            self._tell_what_is_dropped()
            self._run_the_missing()
            if self._has_rounds:
                self._run_rounds()
        finally:
            self._record()
            for solution in self._recorder.plan.solutions:
                self._recorder.source_hashes[solution.name] = self._keys.source_hash(solution)

    def _tell_what_is_dropped(self) -> None:
        """Name whatever has runs in the journal, but will be missing from the saved reports."""
        stale = self._others - {job.solution for job in self._finished}
        solutions = [x for x in self._plan.solutions if x not in stale]
        self._recorder.plan = replace(self._plan, solutions=solutions)
        kept = {x.name for x in solutions}, {test.name for test in self._plan.tests}
        for earlier, own in zip(zip(*self._journal.counts, strict=True), kept, strict=False):
            if dropped := [name for name in dict.fromkeys(earlier) if name not in own]:
                more = f" and {len(dropped) - MOST_NAMED} more" if dropped[MOST_NAMED:] else ""
                console.notice(
                    f"left out of the saved reports, as changed or not in this command: "
                    f"{', '.join(dropped[:MOST_NAMED])}{more}. The journal keeps their runs"
                )

    def _run_the_missing(self) -> None:
        skipper = TleSkipper()
        for job, entry in self._finished.items():
            skipper.learn(job, entry.run)
        missing = [job for job in self._planned if job not in self._finished]
        missing = [x for x in missing if x.solution not in self._others or skipper.skipped(x)]
        if kept := len(self._finished) + len(self._further):
            console.notice(f"resuming: {kept} runs are kept, and {len(missing)} are to do")
        with (
            console.progress(
                "judging", len(missing), len(missing) <= MOST_LISTED_RUNS, self._view
            ) as step,
            closing(dispatch(self._pool, missing, skipper)) as finished,
        ):
            for done in finished:
                self._finished[done.job] = entry = self._save(done)
                step(entry.run.summary)

    def _run_rounds(self) -> None:
        cores = max(self._pool.capacity(), 1)
        first_seconds = sum(entry.seconds for entry in self._finished.values())
        usual = max(SHARE_OF_FIRST_RUNS * first_seconds / cores, LEAST_BUDGET_SECONDS)
        budget = usual if self._budget is None else self._budget
        scheduler = Scheduler(budget * cores)
        for job, entry in self._finished.items():
            scheduler.expect(
                job.solution, job.test, (entry.run.wall_seconds or 0) + OVERHEAD_SECONDS
            )
        for job, entry in self._further.items():
            if job.solution not in self._others:
                scheduler.charge(job.solution, job.test, entry.seconds)
        # A resumed sweep's budget also pays for the repeats that it keeps.
        self.larger_budget = round(2 * max(budget, scheduler.spent / cores, 20))
        if (left := budget - scheduler.spent / cores) <= 0:
            return
        title = (
            f"repeating what is uncertain, for up to {format_limit(round(left) or round(left, 3))}"
        )
        with console.progress(title, lines=False, view=self._view) as step:
            scheduler.settle(self._requests, lambda requests: self._take(requests, step))

    def _requests(self) -> Iterator[RunRequest]:
        requests = uncertain_cells(self._plan, self._record().results())
        return (request for request in requests if self._others.isdisjoint(request.solutions))

    def _take(self, requests: Sequence[RunRequest], step: Callable[[str], None]) -> Finished:
        """Run one round, a batch at a time, since only so many solutions can be kept warm."""
        turns, jobs, parts = turns_of(requests), list[Job](), dict[int, Turn]()
        for index, batch in enumerate(map(set, self._batches)):
            for turn in turns:
                if solutions := tuple(x for x in turn.solutions if x in batch):
                    parts[number := next(self._turn_numbers)] = Turn(turn.test, solutions)
                    for solution in solutions:
                        repeat = self._next_repeat[cell := (solution.name, turn.test.name)]
                        jobs.append(Job(solution, turn.test, repeat, index, number))
                        self._next_repeat[cell] += 1
        costs = defaultdict[int, list[float]](list)
        with closing(dispatch(self._pool, jobs, TleSkipper(is_enabled=False))) as finished:
            for done in finished:
                self._further[done.job] = entry = self._save(done)
                step(entry.run.summary)
                costs[number := done.job.turn].append(entry.seconds)
                if len(costs[number]) == len(parts[number].solutions):
                    yield parts[number], costs[number]

    def _save(self, done: Done) -> Entry:
        """Write the run to the journal, unless it was inferred from other runs, and return it."""
        job, (run, _, loaded, _), seconds = done
        if run.inferred:
            return Entry(run)
        entry = Entry(run.model_copy(update={"turn": job.turn}), round(seconds, 4))
        machine = self._pool.machines().get(run.machine, {})
        self._journal.record(self._keys.of(job, loaded), entry, machine, loaded)
        return entry

    def _record(self) -> Recorder:
        """Give the recorder all the runs so far, and return it."""
        first = {job: entry.run for job, entry in self._finished.items()}
        runs: list[Run] = as_on_one_core(self._planned, first)
        runs += (entry.run for entry in self._further.values())
        used = {run.machine for run in runs if run.machine}
        self._recorder.runs = runs
        self._recorder.machines = {x: self._journal.machines[x] for x in sorted(used)}
        return self._recorder
