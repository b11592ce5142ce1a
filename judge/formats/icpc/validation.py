"""This module collects the inputs and outputs that a package's validators are tested on."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from judge.common.errors import UsageError
from judge.common.files import read_file
from judge.formats.icpc.bundles import Bundler, Hint, Unrunnable
from judge.formats.icpc.data import Data, beside, files_beside
from judge.formats.icpc.metadata import entries
from judge.formats.icpc.output_validator import RIGHT
from judge.formats.package import InputCase, OutputCase, Validation
from judge.submissions.solution import BuildOptions, ProgramSolution

_RUN_CHECKTESTDATA = b"""import sys
from checktestdata.pyctd import main
sys.argv[1:] = ["rules.ctd"]
main()
sys.exit(42)
"""


def _input_validator(path: Path, bundler: Bundler, includes: tuple[Path, ...]) -> ProgramSolution:
    if path.suffix != ".ctd":
        return bundler.helper("input validator", path, includes)
    if find_spec("checktestdata") is None:
        raise Unrunnable("it needs the package checktestdata: install polyjudge's extra `ctd`")
    files = {"main.py": _RUN_CHECKTESTDATA, "rules.ctd": read_file(path)}
    return bundler.program(
        f"the input validator {path.name}", files, BuildOptions(), Hint(), "python"
    )


def read_validation(
    folder: Path, data: Data, bundler: Bundler, includes: tuple[Path, ...], has_plain_output: bool
) -> Validation:
    """Return the cases for the package's input and output validators.

    `has_plain_output` is false for an interactive or multi-pass problem, where a sample's .out file
    cannot be given to the output validator.
    """
    validators, left_out = dict[Path, ProgramSolution](), dict[Path, str]()
    for path in entries(folder / "input_validators") + entries(folder / "input_format_validators"):
        try:
            validators[path] = _input_validator(path, bundler, includes)
        except UsageError as error:
            left_out[path] = str(error)
    if not data.inputs("secret"):
        left_out[data.folder / "secret"] = "it has no tests, so only the samples were judged"
    if (static := folder / "static_validator").exists():
        left_out[static] = "polyjudge does not run a static validator"

    def name_of(path: Path) -> str:
        return f"data/{data.name_of(path)}"

    def case(path: Path) -> InputCase:
        settings = data.settings(path)
        calls = [(x, tuple(settings.for_input_validator(place))) for place, x in validators.items()]
        return InputCase(name_of(path), path, tuple(calls), files_beside(path), RIGHT)

    groups = "sample", "secret", "valid_output", "invalid_output"
    inputs = [case(path) for group in groups for path in data.inputs(group)]
    invalid = [replace(case(path), is_valid=False) for path in data.inputs("invalid_input")]
    if invalid and left_out:  # a validator that is not run may be the one that rejects them
        left_out[data.folder / "invalid_input"], invalid = (
            "not every input validator can be run",
            [],
        )
    outputs = [
        OutputCase(
            name_of(path),
            *(path, beside(path, ".ans"), beside(path, ".out")),
            data.settings(path).checker_flags,
            is_right=group == "valid_output",
        )
        for group in groups[2:]
        for path in data.inputs(group)
    ]
    for path in data.inputs("sample") if has_plain_output else ():
        if (shown := path.with_suffix(".out")).is_file():
            files, flags = (path, beside(path, ".ans"), shown), data.settings(path).checker_flags
            outputs.append(OutputCase(name_of(path), *files, flags, is_right=True))
    accepted = "submissions/accepted"
    faults = {} if entries(folder / accepted) else {accepted: "it has no submission"}
    return Validation([*inputs, *invalid], outputs, left_out, faults)
