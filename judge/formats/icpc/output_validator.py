"""An output validator is called as `validator INPUT ANSWER FEEDBACK FLAGS < OUTPUT`."""

from collections.abc import Sequence
from math import isfinite
from pathlib import Path

from judge.common.errors import JudgeError
from judge.common.files import start_of
from judge.execution.sandbox import Execution
from judge.formats.rulings import Convention, Ruling, exit_status, said_by, written

RIGHT, WRONG = 42, 43
NEXT_PASS = "nextpass.in"
MOST_FEEDBACK_BYTES = 2**16


def _text(feedback: Path, name: str) -> str | None:
    if (path := written(feedback, name)) is None:
        return None
    return start_of(path, MOST_FEEDBACK_BYTES).decode(errors="backslashreplace").strip()


def _number(feedback: Path, name: str) -> float | None:
    if (text := _text(feedback, name)) is None:
        return None
    try:
        if isfinite(number := float(text)) and abs(number) < 1e100:
            return number
    except ValueError:
        pass
    raise JudgeError(f"the validator's {name} holds no number: {text!r:.40}")


class _OutputValidator(Convention):
    name, pipes_the_output = "ICPC", True

    def arguments(
        self, given: str, output: str, answer: str, feedback: Path, flags: Sequence[str]
    ) -> list[str]:
        return [given, answer, f"{feedback}/", *flags]

    def ruling(self, execution: Execution, feedback: Path, is_scored: bool) -> Ruling | None:
        if (status := exit_status(execution)) not in (RIGHT, WRONG):
            return None
        names = "judgemessage.txt", "teammessage.txt", "judgeerror.txt"
        notes = (_text(feedback, name) for name in names)
        said = "\n".join(filter(None, [*notes, said_by(execution)]))
        if status == WRONG:
            return Ruling(False, said or "the validator rejects it")
        if not is_scored:
            return Ruling(True, said)
        share, points = (_number(feedback, name) for name in ("score_multiplier.txt", "score.txt"))
        if share is not None and (points is not None or not 0 <= share <= 1):
            raise JudgeError(
                "score_multiplier.txt must be from 0 to 1, and not come with score.txt"
            )
        return Ruling(True, said, share, points)

    def next_input(self, feedback: Path, ruling: Ruling, passes: int, most: int) -> Path | None:
        if (path := written(feedback, NEXT_PASS)) is None:
            return None
        if not ruling.is_right:
            raise JudgeError(
                "the validator rejects the output, and yet asks for another pass "
                f"by writing {NEXT_PASS}"
            )
        if passes >= most:
            raise JudgeError(
                f"the validator asks for over {most} passes; "
                "raise validation_passes under limits in problem.yaml"
            )
        return path


OUTPUT_VALIDATOR = _OutputValidator()
