"""This module works out what each test of a scoring package is worth, in either format."""

from collections import Counter
from collections.abc import Sequence
from math import isfinite
from pathlib import Path
from typing import Any

from judge.common.errors import UsageError
from judge.formats.icpc.data import Data, Settings
from judge.formats.icpc.metadata import Metadata, words
from judge.results.scores import WHOLE, Group, Marking

_LEGACY_KEYS = {"on_reject", "grading", "grader_flags", "accept_score", "reject_score", "range"}
_NEEDS = {"worst_error": "all", "first_error": "all", "always_accept": "none"}
_AGGREGATIONS = ("sum", "avg", "min", "max")
_SECRET_MAX_SCORE = 100.0


def has_legacy_grading(metadata: Metadata, data: Data, inputs: Sequence[Path]) -> bool:
    """Tell whether the legacy grader's rules apply. A package in a draft format may use them."""
    groups = {group for path in inputs for group in data.groups_of(path)}
    given = (own.model_fields_set for own in map(data.own_settings, groups) if own)
    return metadata.is_legacy or any(keys & _LEGACY_KEYS for keys in given)


def _legacy_group(folder: Path, metadata: Metadata, data: Data) -> Group:
    """Return how the legacy format's default grader adds up the scores in a group's folder."""
    settings, name = data.settings(folder), data.name_of(folder)
    keys: dict[str, Any] = {"needs": "all", "stops": settings.on_reject == "break"}
    if settings.grading == "custom":
        raise UsageError(f"{folder}: polyjudge cannot run a package's own grader (custom grading)")
    for flag in (flags := settings.grader_flags.split()):
        if flag not in (*_NEEDS, *_AGGREGATIONS, "ignore_sample", "accept_if_any_accepted"):
            raise UsageError(f"{folder}: the default grader has no flag {flag}")
        keys |= {"needs": _NEEDS[flag]} if flag in _NEEDS else {}
        keys |= {"aggregation": flag} if flag in _AGGREGATIONS else {}
    if "accept_if_any_accepted" in flags and keys["needs"] == "all":
        keys["needs"] = "any"
    # An inherited range only bounds a group's score, and need not be within its reach.
    own, top = data.own_settings(folder), float(settings.range.split()[1])
    if own and "range" in own.model_fields_set and isfinite(top) and _is_maximised(metadata):
        keys["most"] = top if "score" in metadata.kinds else None
    is_ignored = name == "sample" and "ignore_sample" in data.settings(data.folder).grader_flags
    return Group(name=name, is_counted=not is_ignored, **keys)


def _is_maximised(metadata: Metadata) -> bool:
    return metadata.grading.objective != "min"


def _legacy_marking(path: Path, metadata: Metadata, data: Data) -> Marking:
    groups = tuple(_legacy_group(folder, metadata, data) for folder in data.groups_of(path))
    settings = data.settings(path)
    most: float | None = settings.accept_score if _is_maximised(metadata) else None
    if "score" in metadata.kinds:  # the validator gives the score
        # One test can reach its group's top score, unless the group adds its tests' scores.
        most = None if groups[-1].aggregation == "sum" else groups[-1].most
    usual = {"accepted": settings.accept_score, "rejected": settings.reject_score}
    return Marking(groups=groups, most=most, **usual)


def _group(folder: Path, data: Data) -> Group:
    """Return how a group's folder is scored in the later formats."""
    own, name = data.own_settings(folder) or Settings.model_validate({}), data.name_of(folder)
    if name == "sample":
        return Group(name=name, aggregation="pass-fail", most=0, is_counted=False)
    is_secret = name == "secret"
    given = own.scoring.score if own.max_score is None else own.max_score
    most = (_SECRET_MAX_SCORE if is_secret else None) if given is None else given
    aggregation = own.score_aggregation or own.scoring.aggregation
    group = Group(
        name=name,
        aggregation=aggregation or ("sum" if is_secret else "pass-fail"),
        most=None if most == "unbounded" else most,
        requires=tuple(words(own.require_pass)),
    )
    if group.aggregation == "pass-fail" and group.most is None:
        raise UsageError(f"{folder}: a group that is pass-fail needs a max_score")
    return group


def _groups(path: Path, data: Data) -> tuple[Group, ...]:
    """Return a test's scoring groups: the whole, `sample` or `secret`, and its subtask if any."""
    _, top, *inner = data.groups_of(path)
    folders = [top, *(x for x in inner[:1] if top.name == "secret" and data.own_settings(x))]
    return WHOLE, *(_group(folder, data) for folder in folders)


def markings(metadata: Metadata, data: Data, inputs: Sequence[Path]) -> list[Marking]:
    """Return what each of the inputs is worth, in the same order."""
    if has_legacy_grading(metadata, data, inputs):
        return [_legacy_marking(path, metadata, data) for path in inputs]
    paths = [_groups(path, data) for path in inputs]
    sizes, known = Counter(paths), set[str]()
    found = []
    for groups in paths:
        for group in groups:
            if lacking := sorted(set(group.requires) - known):
                raise UsageError(
                    f"the test group {group.name} has {lacking[0]} in its require_pass, but no "
                    "earlier group has that name"
                )
        known |= {group.name for group in groups}
        group = groups[-1]
        most = group.most and group.most / (sizes[groups] if group.aggregation == "sum" else 1)
        found.append(Marking(groups=groups, most=most, accepted=most))
    return found
