"""This module turns a solution into a Launch: the command to start, and the files it may use."""

import json
import shutil
import site
import sys
import traceback
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from judge.common.cache import used, writable_cache
from judge.common.errors import JudgeError
from judge.common.files import PACKAGE, read_file, sha256
from judge.common.paths import is_within
from judge.common.platforms import is_noexec
from judge.common.text import filled
from judge.execution import access
from judge.execution.messages import NOTES, Launch, Order
from judge.problems.base.problem import Problem
from judge.submissions import python_syntax
from judge.submissions.build import CompileError, built, require_readable_text, unpacked
from judge.submissions.interpreters import Interpreter, our_interpreter
from judge.submissions.parameters import as_argument
from judge.submissions.project import Project
from judge.submissions.solution import EXECUTABLES, BuiltInSolution
from judge.submissions.solution_files import SolutionFiles
from judge.submissions.working_folder import working_folder
from solutions.runtime.cache import kernel_folder

BUILT_IN_PREPARATION_SECONDS = 600.0  # the user's limit does not apply to compiling our own kernels
STARTUP = Path(__file__).with_name("startup")

_FOR_PYTHON = {
    "PYTHONHASHSEED": "0",
    "PYTHONDONTWRITEBYTECODE": "1",
    "OPENBLAS_NUM_THREADS": "1",  # its idle threads spin, on the solution's clock
    "NUMBA_THREADING_LAYER": "workqueue",  # GNU OpenMP kills a forked child
    "NUMBA_CACHE_DIR": "{scratch}/.numba",  # empty, so never stale
    "POLYJUDGE_ALWAYS_COMPILE": "1",  # or a time would depend on whether the cache is warm
    "TMPDIR": "{temporary}",
}


@dataclass(frozen=True)
class WarmUpFiles:
    """These are the inputs and limits of a function's warm-up. `Order` explains the inputs."""

    ladder: list[str]
    corners: list[str]
    slow_seconds: float
    limit_seconds: float  # for the import and the warm-up together
    is_counted: bool = False
    rehearsals: tuple[str, ...] = ()


def _with_our_packages(project: Project, interpreter: Interpreter) -> list[Path]:
    """Return a module path on which our packages come before any installed copy of them."""
    ours = project.import_folder, access.PACKAGE_ROOT
    return [*(root for root in ours if root not in interpreter.libraries), *interpreter.libraries]


def _python_launch(command: list[str], project: Project, interpreter: Interpreter) -> Launch:
    packages = PACKAGE, project.library / "solutions"
    return Launch(
        command,
        environment=access.program_environment() | _FOR_PYTHON,
        readable=[*access.system_paths(), *interpreter.readable, *map(str, packages)],
        listable=[str(access.PACKAGE_ROOT), str(project.library)],
    )


def _own_folders(files: SolutionFiles) -> list[Path]:
    """Return the user's module folders: --include, PYTHONPATH and editable installs."""
    editable = map(files.project.copy.of, files.interpreter.source_folders)
    return [*files.project.path_of("PYTHONPATH", with_includes=True), *editable]


def _module_path(files: SolutionFiles) -> list[Path]:
    """Return a Python solution's module path, in the order that the user's shell would give.

    Our packages come last, and only for an interpreter that can load them.
    """
    interpreter, ours = files.interpreter, our_interpreter()
    path = [STARTUP, *_own_folders(files)]
    if interpreter.executable != ours.executable:
        path += interpreter.libraries
    if interpreter.shares_our_libraries:
        path += _with_our_packages(files.project, ours)
    return path


def _check_syntax(files: SolutionFiles) -> None:
    require_readable_text([files.path])
    try:
        if files.interpreter.shares_our_libraries and not files.language.build:
            python_syntax.parse(files.path)
    except SyntaxError as error:
        raise CompileError("".join(traceback.format_exception_only(error)).strip()) from None


def functions_folder(solution: Path) -> Path:
    """Return the folder of a solution's compiled numba functions. It is code, so none is shared."""
    folder = used(writable_cache() / "functions" / sha256(bytes(solution))[:32])
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _users_python(command: list[str], solution_files: SolutionFiles) -> Launch:
    """Return the launch of a user's Python code, after checking its syntax.

    It gets a copy of our compiled kernels, since numba's cache files are code that it must not
    alter.
    """
    _check_syntax(solution_files)
    launch = _python_launch(command, solution_files.project, solution_files.interpreter)
    copy = solution_files.project.copy
    libraries = [*solution_files.interpreter.libraries, *our_interpreter().libraries]
    unmoved = [copy.mirror, PACKAGE, *copy.exceptions, *libraries]
    functions = functions_folder(solution_files.path)
    variables = {
        "PYTHONPATH": access.joined(_module_path(solution_files)),
        "PYTHONUSERBASE": site.getuserbase(),
        "POLYJUDGE_CACHE": "{scratch}/.cache",
        "POLYJUDGE_NOTES": f"{{scratch}}/../{NOTES}",
        "POLYJUDGE_MOVED": access.joined(copy.folders),
        "POLYJUDGE_UNMOVED": access.joined(unmoved),
        "POLYJUDGE_MIRROR": str(copy.mirror),
        "POLYJUDGE_PACKAGES": access.joined(
            [PACKAGE, solution_files.project.import_folder / "solutions"]
        ),
        "POLYJUDGE_FUNCTIONS": str(functions),
        "POLYJUDGE_NEW_FUNCTIONS": "{scratch}/.functions",
    }
    files = *libraries, *solution_files.project_files, functions
    kernels = kernel_folder(solution_files.commands.environment)
    return replace(
        launch,
        environment=solution_files.commands.environment
        | _FOR_PYTHON
        | variables
        | solution_files.project.environment,
        readable=[*launch.readable, *solution_files.commands.tool_paths, *map(str, files)],
        listable=[*launch.listable, *map(str, solution_files.permissions.roots)],
        hidden=list(map(str, solution_files.tests)),
        copies={f".cache/kernels/{kernels.name}": str(kernels)},
        caches=[".cache", ".numba", ".bytecode"],
        kept={".functions": str(functions)},
    )


def _order(problem: Problem, solution: str, project: Project, warm_up: WarmUpFiles) -> Order:
    library = None if project.library == access.PACKAGE_ROOT else str(project.import_folder)
    inputs = warm_up.ladder, warm_up.corners, warm_up.slow_seconds, list(warm_up.rehearsals)
    order = Order(problem.name, library, solution, None, *inputs, warm_up.is_counted, [], [])
    return replace(order, parameters={x: as_argument(y) for x, y in project.parameters.items()})


def _host(order: Order) -> list[str]:
    module = "judge.execution.function_host"
    return [sys.executable, "-P", "-u", "-m", module, json.dumps(asdict(order))]


def _as_function_host(launch: Launch, warm_up: WarmUpFiles, first: list[Path]) -> Launch:
    """Return the launch adapted to `function_host`, with the warm-up inputs readable.

    The host starts without the user's folders on its path, so that they cannot shadow its modules.
    """
    path = access.joined(
        [*first, *_with_our_packages(Project(), our_interpreter()), *access.module_folders()]
    )
    inputs = *warm_up.ladder, *warm_up.corners, *warm_up.rehearsals
    return replace(
        launch,
        warm=True,
        environment=launch.environment | {"PYTHONPATH": path, "POLYJUDGE_WATCH_LATER": "1"},
        readable=[*launch.readable, str(access.PACKAGE_ROOT / "solutions"), *inputs],
    )


def built_in_launch(
    solution: BuiltInSolution, problem: Problem, warm_up: WarmUpFiles, tests: list[Path]
) -> Launch:
    kernels = writable_cache() / "kernels"
    kernels.mkdir(exist_ok=True)
    order = _order(problem, solution.method, solution.project, warm_up)
    launch = _python_launch(_host(order), solution.project, our_interpreter())
    launch = replace(
        launch,
        preparation_seconds=BUILT_IN_PREPARATION_SECONDS,
        environment=launch.environment | {"POLYJUDGE_CACHE": str(kernels.parent)},
        readable=[*launch.readable, *map(str, access.module_folders())],
        writable=[str(kernels)],
        hidden=list(map(str, tests)),
    )
    return _as_function_host(launch, warm_up, [])


def function_launch(files: SolutionFiles, problem: Problem, warm_up: WarmUpFiles) -> Launch:
    order = replace(
        _order(problem, str(files.path), files.project, warm_up),
        function=problem.function,
        own_folders=list(map(str, [files.path.parent, *_own_folders(files)])),
        module_path=list(map(str, _module_path(files))),
        is_profiled=files.project.environment.get("POLYJUDGE_MODE") == "profile",
    )
    launch = replace(_users_python(_host(order), files), preparation_seconds=warm_up.limit_seconds)
    return _as_function_host(launch, warm_up, [STARTUP])


def _interpreter_paths(script: Path) -> list[str]:
    """Return the paths of the programs that a script's `#!` line names, and their installations."""
    line = read_file(script)[:256].split(b"\n")[0].decode(errors="replace")
    words = line[2:].split() if line.startswith("#!") else []
    with suppress(ValueError):
        return [path for word in words if shutil.which(word) for path in access.tool_paths(word)]
    return []


def program_launch(files: SolutionFiles, layout: int = 0) -> Launch:
    """Return the launch of a program, building it first if its language needs that."""
    launch = _program_launch(files, layout)
    if not (files.project.is_bundle or files.language.unpacks):
        return launch
    folder = unpacked(built(files)) if files.language.unpacks else files.path.parent
    lasting = [*launch.caches, *(path.name for path in folder.iterdir())]
    return replace(launch, copies=launch.copies | {".": str(folder)}, caches=lasting)


def in_the_users_folder(launch: Launch, files: SolutionFiles) -> Launch:
    """Return the launch with a working folder in which relative paths reach the user's files."""
    if files.project.is_bundle:  # a package's format says what is in its submissions' folder
        return launch
    readable = (Path(x) for x in set(launch.readable) - set(files.commands.tool_paths))
    own = set(files.project_files if launch.listable else files.run_time_files).intersection(
        readable
    )
    place, links = files.working_folder = working_folder(
        files.project, (x for x in own if not is_within(x, files.installed))
    )
    if products := launch.copies.get("."):
        lasting = [*launch.caches, *(f"{place}/{name}" for name in launch.caches)]
        launch = replace(launch, copies={place: products}, caches=lasting)
    return replace(launch, working_folder=place, links=links)


def _program_launch(solution_files: SolutionFiles, layout: int) -> Launch:
    language = solution_files.language
    program = built(solution_files, layout) if language.build else solution_files.path
    commands = solution_files.commands
    command = [filled(word, {"program": str(program)}) for word in commands.run]
    if language.is_python:
        if Path(command[0]).name.startswith(("python", "pypy")):  # past a version manager's shim
            command[0] = solution_files.interpreter.executable
        launch = _users_python(command, solution_files)
        return replace(launch, readable=[*launch.readable, str(program)])
    if language == EXECUTABLES and is_noexec(program):
        raise JudgeError(f"{program} is on a noexec mount, where no program can run")
    needs_sources = not language.build or any("{source}" in word for word in language.run)
    files = solution_files.project_files if needs_sources else solution_files.run_time_files
    interpreter = _interpreter_paths(program) if language == EXECUTABLES else []
    return Launch(
        command,
        environment=commands.environment,
        readable=[*commands.tool_paths, *interpreter, *map(str, (program, *files))],
        listable=list(map(str, solution_files.permissions.roots)) if needs_sources else [],
        hidden=list(map(str, solution_files.tests)),
    )
