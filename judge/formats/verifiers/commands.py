"""This module makes a language of the commands `compile` and `execute` in config.toml.

They are shell commands, which expect to run in the library's root and may write there. So a build
runs in a copy of the sources, and what it adds to that is laid over the run's working folder.
"""

import os
import re
import shlex
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from judge.common.errors import UsageError
from judge.formats.verifiers.settings import Command, Environment, LanguageSettings, ShellCommand
from judge.submissions.interpreters import interpreter_of
from judge.submissions.languages import Language

TEMPORARY = ".tempdir"  # as in configs/scripts/in_a_copy.py
_SHELLS_OWN = ("cd", "export", "exec", "ulimit", "set", "for", "if", "while", "source", "time")


def shell_line(command: Command, name: str, root: str = "{working}") -> str:
    """Return a command as one line for the shell, for the file of this name under the root."""
    words = {"path": name, "dir": str(Path(name).parent), "basedir": root}
    words["tempdir"] = f"{root}/{TEMPORARY}"
    whole = command if isinstance(command, ShellCommand) else ShellCommand(command=command)

    def filled(text: str) -> str:
        try:
            return text.format(**words)
        except (LookupError, ValueError, AttributeError):
            known = ", ".join(f"{{{word}}}" for word in words)
            raise UsageError(f"in config.toml, `{text}` may have only {known}") from None

    parts = [f"export {x}={shlex.quote(filled(y))}" for x, y in whole.env.items()]
    parts += [f"cd {shlex.quote(filled(whole.cwd))} || exit"] if whole.cwd else []
    own = whole.command
    return "; ".join(
        [*parts, filled(own) if isinstance(own, str) else shlex.join(map(filled, own))]
    )


def nim_settings(environment: Environment) -> LanguageSettings:
    """Return the commands that both verifiers use for Nim."""
    options = ["-p:.", "-o:{tempdir}/a.out", "--nimcache:.nimcache", *environment.NIMFLAGS]
    command = ["nim", environment.compile_to, *options, "{path}"]
    return LanguageSettings(compile=command, execute="{tempdir}/a.out")


def _words(lines: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(x for line in lines for x in re.findall(r"[\w{}./+@-]+", line)))


def _tools(lines: Sequence[str]) -> Iterator[str]:
    """Yield the programs that the lines may start: the first of each, and any word on PATH."""
    for line in lines:
        words = (x for x in line.split() if x != "env" and "=" not in x)
        first = next(words, "").strip("'\"")
        if re.fullmatch(r"\w[\w.+-]*", first) and first not in _SHELLS_OWN:
            yield first
    yield from (
        x
        for x in _words(lines)
        if x[0] not in ".{-" and shutil.which(x) and ("/" not in x or x[0] == "/")
    )


def configured_language(
    settings: LanguageSettings, name: str, root: Path, known: Language | None
) -> Language:
    """Return the language of the file `name` under `root`. `known` is ours for its suffix."""
    assert settings.execute
    execute = shell_line(settings.execute, name)
    compile = shell_line(settings.compile, name) if settings.compile else ""
    tools = list(dict.fromkeys(_tools([compile, execute])))
    known = known or Language()
    readable = [x for x in known.readable if "{toolchain}" not in x]
    readable += ["/etc/nim"] if "nim" in tools else []
    environment = {
        "POLYJUDGE_COMPILE": compile,
        "POLYJUDGE_EXECUTE": execute,
        "POLYJUDGE_FILE": name,
    }
    if (
        set(tools) & set(known.tools or known.toolchain[:1])
        and known.toolchain
        and not known.missing_tool()
    ):
        readable.append(folder := known.toolchain_folder())
        environment["PATH"] = f"{folder}/bin{os.pathsep}{os.environ.get('PATH', '')}"
    for tool in (x for x in tools if re.match("python|pypy", Path(x).name) and shutil.which(x)):
        readable += interpreter.readable if (interpreter := interpreter_of(tool)) else []
        environment["PYTHONDONTWRITEBYTECODE"] = "1"
    # As further arguments, the library's files that the commands name count among its sources.
    places = (root / word.removeprefix("{working}/") for word in _words([compile, execute]))
    named = sorted(
        {str(x) for x in places if os.path.isfile(x) and root in x.parents and x != root / name}
    )
    build = ["{python}", "{scripts}/in_a_copy.py", "{source}", "{program}", *named]
    return Language(
        suffixes=[Path(name).suffix],
        include_suffixes=[*known.suffixes, *known.include_suffixes],
        tools=tools,
        build=build if compile else [],
        unpacks=bool(compile),
        run=["/bin/sh", "-c", 'exec /bin/sh -c "$POLYJUDGE_EXECUTE"', "{source}", *named],
        environment=environment,
        readable=readable,
        path_variables=known.path_variables,
    )
