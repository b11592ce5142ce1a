"""This module makes the text of a starter, and writes it."""

import ast
import re
from pathlib import Path

from judge.common.errors import UsageError, suggestion
from judge.common.files import CONFIGS, write_file
from judge.suites.suite import Suite, load_suite
from judge.workflows.new.flatten import Flattening, Module, our_module
from solutions.built_ins import recipe_of

STARTERS = CONFIGS / "starters"
SUFFIXES = {".py": ".py", ".cpp": ".cpp", ".cc": ".cpp", ".cxx": ".cpp"}
SHARED = {".py": "kinoshita_li.py", ".cpp": "kinoshita_li.hpp"}

_ABOUT = """This is the built-in {name}, for you to edit. Read it from the end: `compose`
calls the algorithm, which multiplies through a ring, whose loops are the numba kernels."""
_ENTRY = '''arithmetic = SimpleNamespace(
{kernels})


def compose(f: NDArray[np.int64], g: NDArray[np.int64]{parameter}) -> Words:
    """Return f(g) mod x^len(f). This is the function that the judge calls."""
    ring = {ring}(arithmetic)
    return {algorithm}(f.astype(np.uint32), g.astype(np.uint32), len(f), ring{argument})
'''


def write_starter(file: Path, suite_name: str, built_in: str | None) -> None:
    """Write a solution of the suite's problem: the usual starter, or else that built-in."""
    suite = load_suite(suite_name)
    if built_in is not None and file.suffix != ".py":
        raise UsageError(
            f"{file}: the built-ins are in Python, so --from needs a name ending in .py"
        )
    text = _starter(file, suite) if built_in is None else built_in_as_a_file(built_in, suite)
    if file.exists():
        raise UsageError(f"{file} exists already, and is left as it is; choose another name")
    write_file(file, text.encode())


def _starter(file: Path, suite: Suite) -> str:
    """Return the starter's text, with the code that it imports or includes pasted in."""
    if file.suffix not in SUFFIXES:
        raise UsageError(f"{file}: there are starters for {', '.join(SUFFIXES)}; use one of these")
    starter = STARTERS / f"{suite.problem_name}{SUFFIXES[file.suffix]}"
    if starter not in STARTERS.iterdir():
        raise UsageError(f"suite {suite.name}: there are starters only for series and reversion")
    shared = (STARTERS / SHARED[starter.suffix]).read_text()
    return re.sub(r"(?m)^.*\bkinoshita_li\b.*\n", lambda _: shared, starter.read_text())


def built_in_as_a_file(name: str, suite: Suite) -> str:
    """Return a built-in's own source as one file, which imports only public names."""
    if suite.problem_name != "series":
        raise UsageError(f"--from: suite {suite.name} is not of series composition")
    names = [x for x in suite.problem.built_ins if not x.endswith("/v4")]
    if name not in names:
        raise UsageError(
            f"--from {name}: not a built-in of versions 1 to 3; {suggestion(name, names)}"
        )
    recipe, algorithm = recipe_of(name), name.partition("/")[0]
    modules = recipe.module, recipe.arithmetic, "solutions.arithmetic.ring"
    survey, arithmetic, rings = filter(None, map(our_module, modules))
    flattening = Flattening(Module(STARTERS / "built_in.py"))
    flattening.take(rings, recipe.ring)
    flattening.take(survey, recipe.function)
    flattening.take_used_methods()
    own = (x for x, node in arithmetic.statements.items() if not isinstance(node, ast.ImportFrom))
    kernels = [x for x in own if x in flattening.attributes]
    for kernel in kernels:
        flattening.take(arithmetic, kernel)
    flattening.take_used_methods()

    function = survey.statements[recipe.function]
    assert isinstance(function, ast.FunctionDef)
    has_block = any(argument.arg == "block" for argument in function.args.args)
    entry = _ENTRY.format(
        kernels="".join(f"    {x}={x},\n" for x in kernels),
        parameter=", block: int | None = None" if has_block else "",
        argument=", block" if has_block else "",
        ring=recipe.ring,
        algorithm=algorithm,
    )
    code = flattening.text()
    code = code.replace(f"def {recipe.function}(", f"def {algorithm}(")
    about = f"{ast.get_docstring(survey.tree)}\n\n{_ABOUT.format(name=name)}"
    return f'"""{about}\n"""\n\n{code}\n\n\n{entry}'
