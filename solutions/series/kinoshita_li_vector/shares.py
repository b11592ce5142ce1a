"""How each long kernel of a composition is shared among threads.

Rows are independent in x, and so are the points of a column level. A step in y is independent from
line to line, and within a line from half to half, but for one stage in its middle.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import Any

from solutions.arithmetic.butterflies import DRIFTED
from solutions.arithmetic.processor import LANES
from solutions.arithmetic.signed import twiddle_of
from solutions.arithmetic.twiddles import Prime
from solutions.arithmetic.vector_transform import merge, split
from solutions.field import Words, aligned
from solutions.jit import kernel
from solutions.series.kinoshita_li_vector import columns, rows, y_axis
from solutions.series.kinoshita_li_vector.schoolbook import CHUNK
from solutions.team import Team, usable_cores

FEWEST_LINES = 7  # that two threads share out whole: the odd one then costs under a seventh


@kernel
def _cross_over(
    new: Words,
    halves: Words,
    span: tuple[int, int],
    half: int,
    offsets: int,
    factors: tuple[int, int, int],
    p: int,
) -> None:
    twiddles = twiddle_of(factors[0], p), twiddle_of(factors[1], p)
    for i in range(span[0], span[1], LANES):
        y_axis.cross_over(new, halves, i, half, offsets, twiddles, p)


@kernel
def _unwrap(new: Words, half: int, width: int, ones: Words, two: int, p: int) -> None:
    y_axis.unwrap(new, half, width, ones, two, p)


@kernel
def _split_half(piece: Words, minuends: Words, width: int, node: int, prime: Prime) -> None:
    split(piece, piece, len(piece), (len(piece), len(piece)), width, node, prime)
    y_axis.subtract(minuends[: len(piece)], piece, prime[0])


class _Sharer:
    """Its methods take the arguments of the kernels that they are named after."""

    def __init__(self, team: Team) -> None:
        self._team = team
        self._buffers: dict[tuple[str, int], Words] = {}
        self._methods: dict[object, Callable[..., None]] = {
            rows.norms: self._norms,
            rows.mirror_times: self._mirror_times,
            y_axis.move: self._move,
            columns.norms: partial(self._by_points, columns.norms),
            columns.mirror_times: partial(self._by_points, columns.mirror_times),
        }

    def run(self, function: Callable[..., None], *arguments: Any) -> None:
        self._methods[function](*arguments)

    def _spans(self, total: int, unit: int) -> list[tuple[int, int]]:
        """Cut a length into a whole number of units for each thread that gets any."""
        units = -(-total // unit)
        shares = min(self._team.size, units)
        return list(pairwise(units * k // shares * unit for k in range(shares + 1)))

    def _private(self, purpose: str, thread: int, like: Words) -> Words:
        """Return `like` for the first thread, and as many words of its own for each other."""
        if not thread:
            return like
        if len(self._buffers.get((purpose, thread), ())) < len(like):
            self._buffers[purpose, thread] = aligned(len(like))
        return self._buffers[purpose, thread][: len(like)]

    def _run_into(
        self, targets: list[Words], calls: list[Callable[[Words], None]], is_in_place: bool
    ) -> None:
        """A kernel that works in place would overwrite what the thread before has yet to read."""
        outs = [self._private("out", k * is_in_place, x) for k, x in enumerate(targets)]
        self._team.run([partial(call, out) for call, out in zip(calls, outs, strict=True)])
        for target, out in zip(targets, outs, strict=True):
            if out is not target:
                target[:] = out

    def _norms(self, next_q: Words, spectra: Words, q: Words, batch: Words, *rest: Any) -> None:
        spans = self._spans(len(spectra), 2 * len(batch))
        calls = [
            _given(rows.norms, spectra[a:b], q[a // 2 :], self._private("scratch", k, batch), *rest)
            for k, (a, b) in enumerate(spans)
        ]
        self._run_into([next_q[a // 4 : b // 4] for a, b in spans], calls, len(q) > 0)

    def _mirror_times(
        self,
        w: Words,
        spectra: Words,
        next_w: Words,
        moved: Words,
        scratch: Words,
        planes: rows.Planes,
        stays: bool,
        prime: Prime,
    ) -> None:
        spans, ratio = self._spans(len(spectra), len(scratch) // 3 * 2), 1 if stays else 2
        calls = [
            _given(
                rows.mirror_times,
                spectra[a:b],
                next_w[a // 4 :],
                moved[a:],
                self._private("scratch", k, scratch),
                planes,
                stays,
                prime,
            )
            for k, (a, b) in enumerate(spans)
        ]
        self._run_into([w[a // ratio : b // ratio] for a, b in spans], calls, len(moved) > 0)

    def _by_points(
        self, function: Callable[..., None], span: columns.Span, scratch: Words, *rest: Any
    ) -> None:
        self._team.run(
            [
                partial(function, own, self._private("scratch", k, scratch), *rest)
                for k, own in enumerate(self._spans(span[1], CHUNK))
            ]
        )

    def _move(
        self, targets: Words, sources: Words, minuends: Words, shape: y_axis.Shape, *rest: Any
    ) -> None:
        pitch = shape[2]
        if len(targets) > (FEWEST_LINES - 1) * pitch:
            spans = self._spans(len(targets), pitch)
            self._team.run(
                [
                    partial(y_axis.move, targets[a:b], sources[a:], minuends[a:], shape, *rest)
                    for a, b in spans
                ]
            )
            return
        for at in range(0, len(targets), pitch):
            self._move_line(targets[at:], sources[at:], minuends[at:], shape, *rest)

    def _move_line(
        self,
        new: Words,
        known: Words,
        minuends: Words,
        shape: y_axis.Shape,
        node: int,
        offset: int,
        factors: tuple[int, int, int],
        ones: Words,
        prime: Prime,
    ) -> None:
        (m, width, _), (p, _), run = shape, prime, self._team.run
        half = m * width // 2
        pieces = [(k, k * half, new[k * half : (k + 1) * half]) for k in (0, 1)]
        if m > 2:
            run(
                [
                    partial(
                        merge, piece, known[at:], half, half, width, 2 * node + k, offset, prime
                    )
                    for k, at, piece in pieces
                ]
            )
        halves, offsets = (new, DRIFTED) if m > 2 else (known, 2 * offset)
        run(
            [
                partial(_cross_over, new, halves, span, half, offsets, factors, p)
                for span in self._spans(half, LANES)
            ]
        )
        if len(ones):
            _unwrap(new, half, width, ones, factors[2], p)
        run(
            [
                partial(_split_half, piece, minuends[at:], width, 2 - 2 * node + k, prime)
                for k, at, piece in pieces
            ]
        )


def _given(function: Callable[..., None], *rest: Any) -> Callable[[Words], None]:
    """Fix all the arguments but the first."""
    return lambda first: function(first, *rest)


@contextmanager
def runner(threads: int) -> Iterator[Callable[..., None]]:
    """Give a `run(kernel, *arguments)` on so many threads, and at most one for each core."""
    if threads == 1 or usable_cores() == 1:
        yield operator.call
        return
    with Team(min(threads, usable_cores())) as team:
        yield _Sharer(team).run
