"""This module reads a package's submissions, and the verdicts that each is expected to get.

The rules come from the name of a submission's folder, and from submissions.yaml.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from pydantic import Field

from judge.common.errors import UsageError, suggestion
from judge.common.files import read_file
from judge.common.yaml_file import Place, YamlFile
from judge.formats.icpc.bundles import Hint, Unrunnable, code_of, files_of, language_of
from judge.formats.icpc.metadata import Metadata, Model, entries, words
from judge.formats.icpc.rules import ANY_VERDICT, Rule, fits
from judge.submissions.languages import languages, of_suffix
from judge.submissions.solution import BuildOptions

Verdicts = frozenset[Literal["AC", "WA", "TLE", "RTE"]]


def _rule(permitted: str, required: str = "AC WA TLE RTE") -> Rule:
    return Rule("*", frozenset(permitted.split()), frozenset(required.split()))


_FOLDERS = {
    "accepted": _rule("AC"),
    "rejected": _rule("AC WA TLE RTE", "WA TLE RTE"),
    "wrong_answer": _rule("AC WA", "WA"),
    "time_limit_exceeded": _rule("AC TLE", "TLE"),
    "run_time_error": _rule("AC RTE", "RTE"),
    "brute_force": _rule("AC TLE RTE", "TLE RTE"),
}
_LEGACY_FOLDERS = {
    "accepted": _FOLDERS["accepted"],
    "wrong_answer": replace(_FOLDERS["wrong_answer"], is_for_time_limit=False),
    "time_limit_exceeded": _rule("AC WA TLE", "TLE"),
    "run_time_error": _rule("AC WA TLE RTE", "RTE"),
}


class _Demands(Model):
    """These keys of submissions.yaml say what is expected on some of the tests."""

    permitted: Verdicts | None = Field(None, min_length=1)
    required: Verdicts | None = Field(None, min_length=1)
    score: float | tuple[float, float] | None = None
    message: str = ""
    use_for_time_limit: bool | Literal["lower", "upper"] = True

    def rules(self, usual: Rule) -> Iterator[Rule]:
        """Yield `usual` as these keys change it, and the rule that `use_for_time_limit` adds."""
        yield replace(
            usual,
            permitted=self.permitted or usual.permitted,
            required=self.required or usual.required,
            score=(self.score, self.score) if isinstance(self.score, float) else self.score,
            message=self.message,
            is_for_time_limit=self.use_for_time_limit is not False,
        )
        if self.use_for_time_limit == "lower":
            yield Rule(usual.tests, permitted=ANY_VERDICT - {"TLE"})
        if self.use_for_time_limit == "upper":
            yield Rule(usual.tests, required=frozenset({"TLE"}))


class _Entry(_Demands):
    """These are the keys under one pattern of submissions. Any other key is a pattern of tests."""

    language: str | None = None
    entrypoint: str | None = None
    authors: Any = None
    model_solution: Any = None


@dataclass
class Submissions:
    """This holds each submission's rules and hint, or the reason why it is not judged."""

    rules: dict[Path, tuple[Rule, ...]] = field(default_factory=dict)
    hints: dict[Path, Hint] = field(default_factory=dict)
    left_out: dict[Path, str] = field(default_factory=dict)


def _entry(file: YamlFile, pattern: str, usual: Rule) -> tuple[Hint, list[Rule]]:
    """Return the hint and the rules that submissions.yaml gives under one pattern."""
    content = file.validate(dict[str, Any], file.content[pattern] or {}, [pattern])
    entry = file.validate(_Entry, content, [pattern])
    rules = [*entry.rules(usual)]
    for tests in (key for key in content if key not in _Entry.model_fields):
        place: Place = pattern, tests
        keys = file.validate(dict[str, Any], content[tests], place)
        for key in keys.keys() - _Demands.model_fields.keys():
            raise file.error(
                [*place, key], f"unknown key; {suggestion(key, _Demands.model_fields)}"
            )
        rules += file.validate(_Demands, keys, place).rules(Rule(tests))
    return Hint(entry.language, entry.entrypoint), rules


def _why_left_out(path: Path, hint: Hint, metadata: Metadata) -> str | None:
    """Return why a submission cannot be judged here, if so. Raise if the package forbids it."""
    files, allowed = files_of(path), words(metadata.languages)
    try:
        language = language_of(files, hint, BuildOptions())
    except Unrunnable as error:
        return str(error)
    if "all" not in allowed and (hint.language or code_of(language)) not in allowed:
        raise UsageError(f"{path} is in {language}, which is not among the problem's `languages`")
    if sum(map(len, files.values())) > 1024 * (metadata.limits.code or 2**40):
        raise UsageError(f"{path} is over the problem's limit of {metadata.limits.code}KiB of code")
    return (lack := languages()[language].missing_tool()) and f"it {lack}"


def read_submissions(folder: Path, metadata: Metadata, has_legacy_grading: bool) -> Submissions:
    """Return the submissions under `folder`, each with its rules or why it is not judged."""
    settings = folder / "submissions.yaml"
    file = YamlFile(read_file(settings) if settings.is_file() else b"", str(settings))
    patterns = file.validate(dict[str, Any], file.content or {})
    usual = _LEGACY_FOLDERS if metadata.is_legacy else _FOLDERS
    usual = (
        usual | {"partially_accepted": Rule(is_short_of_full_marks=True)}
        if has_legacy_grading
        else usual
    )
    found = Submissions()
    for path in (
        x for group in entries(folder) for x in (entries(group) if group.is_dir() else ())
    ):
        group, hint = path.parent.name, Hint()
        rules = [usual[group]] if group in usual and group not in patterns else []
        for pattern in (x for x in patterns if fits(f"{group}/{path.name}", x)):
            given, more = _entry(file, pattern, usual.get(pattern, Rule()))
            hint, rules = Hint(*(x or y for x, y in zip(given, hint, strict=True))), rules + more
        found.hints[path] = hint
        if metadata.is_legacy and not rules:
            found.left_out[path] = f"the legacy format expects no verdict of the folder {group}"
        elif why := _why_left_out(path, hint, metadata):
            found.left_out[path] = why
        else:
            found.rules[path] = tuple(rules)
    for path in (x for x in entries(folder) if of_suffix(languages(), x.suffix) and x.is_file()):
        found.left_out[path] = "it has no expected verdict; move it to a folder like accepted/"
    names = [f"{path.parent.name}/{path.name}" for path in found.hints]
    unused = [x for x in patterns if x not in usual and not any(fits(name, x) for name in names)]
    if unused:
        found.left_out[settings] = f"no submission matches {', '.join(unused)}"
    return found
