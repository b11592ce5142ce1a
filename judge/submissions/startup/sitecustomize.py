"""This module runs first in each process of a Python solution, under any Python from 3.8 on.

It tells the judge which modules and files the interpreter loads. When a copy of a project is
judged, such as the baseline, it redirects every import from the original to the copy. It caches
bytecode for the modules that have none. Its time is judged, so it imports next to nothing.
"""

import _imp
import marshal
import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from importlib.machinery import ModuleSpec
    from typing import Any

_LIBRARY_FOLDERS = ("/site-packages/", "/dist-packages/")
_STANDARD = os.path.dirname(os.__file__) + "/"
_NOTES, _MIRROR = os.path.abspath(os.environ["POLYJUDGE_NOTES"]), os.environ["POLYJUDGE_MIRROR"]
_MOVED, _UNMOVED = (
    tuple(folder + "/" for folder in os.environ[name].split(os.pathsep) if folder)
    for name in ("POLYJUDGE_MOVED", "POLYJUDGE_UNMOVED")
)
_BYTECODE = os.path.dirname(_NOTES) + "/scratch/.bytecode/"
_noted = {("file", _NOTES)}


def _note(kind: str, text: str) -> None:
    if (kind, text) not in _noted:
        _noted.add((kind, text))
        notes = os.open(_NOTES, os.O_WRONLY | os.O_APPEND)
        os.write(notes, os.fsencode(f"{kind} {text}\0"))
        os.close(notes)


def _note_file(path: str) -> None:
    """Tell the judge that a file was used. The standard library is left out.

    For a file of an installed library, the note names the package instead.
    """
    folder, is_bytecode, name = path.partition("__pycache__/")
    path = folder + name.partition(".")[0] + ".py" if is_bytecode else path
    for marker in _LIBRARY_FOLDERS:
        before, found, after = path.partition(marker)
        if found:
            return _note("file", before + found + after.partition("/")[0])
    return None if path.startswith(_STANDARD) else _note("file", path)


def _audit(event: str, arguments: "tuple[object, ...]") -> None:
    if event == "open" and isinstance(arguments[0], (str, os.PathLike)):
        path = os.path.abspath(os.fsdecode(arguments[0]))
        _note_file(path)
    elif event in ("ctypes.dlopen", "subprocess.Popen") and "/" in str(arguments[0]):
        _note_file(os.path.abspath(str(arguments[0])))
    elif event in ("os.listdir", "os.scandir") and isinstance(arguments[0], (str, os.PathLike)):
        # A package may import all that it finds. Python's own search lists every folder, by name.
        folder = os.path.abspath(os.fsdecode(arguments[0]))
        if "importlib" not in sys._getframe(1).f_code.co_filename:
            _note("name", os.path.basename(folder) + "/*")


def _keep_bytecode() -> None:
    """Cache compiled modules in the scratch folder, by a hash of their path and source.

    That folder is restored after each run, so only what a rehearsal has cached lasts.
    """
    loader = sys.modules["_frozen_importlib_external"].SourceFileLoader
    compile_anew = loader.source_to_code

    def source_to_code(self: object, data: "Any", path: str, *more: "Any", **named: "Any") -> "Any":
        if not isinstance(data, bytes) or not isinstance(path, str):
            return compile_anew(self, data, path, *more, **named)
        file = _BYTECODE + _imp.source_hash(0, os.fsencode(path) + data).hex()
        try:
            with open(file, "rb") as kept:
                return marshal.loads(kept.read())
        except (OSError, EOFError, ValueError):
            _note("compiled", "code")
        code = compile_anew(self, data, path, *more, **named)
        try:
            os.makedirs(_BYTECODE, exist_ok=True)
            with open(file, "wb") as new:
                new.write(marshal.dumps(code))
        except OSError:
            pass
        return code

    loader.source_to_code = source_to_code


def _moved(path: str) -> str:
    """Return the path's counterpart in the project's copy, or the path itself if it has none."""
    # Only a copy would pay for resolving these paths, which would make the baseline seem slower.
    if not _MOVED or path.startswith((_STANDARD, *_UNMOVED)):
        return path
    real = os.path.realpath(path)
    is_moved = (real + "/").startswith(_MOVED) and not (real + "/").startswith(_UNMOVED)
    return _MIRROR + real if is_moved else path


def _after_loading(loader: "Any", then: "Callable[[], None]") -> None:
    load = loader.exec_module

    def exec_module(module: object) -> None:
        load(module)
        then()

    loader.exec_module = exec_module


def _watch_numba() -> None:
    """Note whenever numba compiles, and keep what it has compiled for later runs."""
    try:
        import _polyjudge_numba

        _polyjudge_numba.install(lambda: _note("compiled", "kernel"))
    except (ImportError, AttributeError):  # another version of numba, which may compile unseen
        _note("compiled", "kernel")


class _Finder:
    """This import hook asks the other finders, notes what they find, and redirects it to a copy."""

    def find_spec(
        self, name: str, path: "Sequence[str] | None" = None, target: None = None
    ) -> "ModuleSpec | None":
        if path is None:
            sys.path[:] = map(_moved, sys.path)
        spec = self._found(name, path, target)
        origin = (spec and spec.origin) or ""
        is_installed = origin.startswith(_STANDARD) or any(x in origin for x in _LIBRARY_FOLDERS)
        if path is None or not is_installed:  # a new file of that name could come first
            _note("name", name.rpartition(".")[2])
        if spec is None:
            # The sandbox may have refused a file that is there.
            for folder in sys.path if path is None else path:
                for ending in (".py", ""):
                    file = os.path.join(folder, name.rpartition(".")[2] + ending)
                    if os.path.exists(file):
                        _note_file(os.path.abspath(file))
        elif spec.has_location and spec.origin:
            if _moved(spec.origin) != spec.origin:  # as by the finder of an editable install
                from importlib.util import spec_from_file_location

                return spec_from_file_location(name, _moved(spec.origin))
            _note_file(spec.origin)
            if name == "numba":
                _after_loading(spec.loader, _watch_numba)
            if name == "solutions" and spec.submodule_search_locations:
                spec.submodule_search_locations[:0] = self._plain_folders(name)
        elif _MOVED and (folders := list(spec.submodule_search_locations or ())):
            spec.submodule_search_locations = list(map(_moved, folders))
        return spec

    def _found(self, name: str, path: "Sequence[str] | None", target: None) -> "ModuleSpec | None":
        for finder in sys.meta_path[sys.meta_path.index(self) + 1 :]:  # type: ignore[arg-type]
            spec = finder.find_spec(name, path, target) if hasattr(finder, "find_spec") else None
            if spec is not None:
                return spec
        return None

    def _plain_folders(self, name: str) -> "list[str]":
        """Return the folders `name` on the module path that have no `__init__.py`.

        Python would pass over such a folder of the user's in favour of our package of that name.
        """
        folders = (os.path.join(entry, name) for entry in sys.path)
        return [x for x in folders if os.path.isdir(x) and not os.path.exists(x + "/__init__.py")]


def start_watching() -> None:
    os.environ.pop("POLYJUDGE_WATCH_LATER", None)
    _note("watching", "")
    sys.meta_path.insert(0, _Finder())  # type: ignore[arg-type]
    sys.addaudithook(_audit)
    if "numba" in sys.modules:
        _watch_numba()


def _run_the_next_sitecustomize() -> None:
    """Run the `sitecustomize` that this one shadows: some installations set their path in it."""
    for folder in sys.path:
        file = os.path.join(folder, "sitecustomize.py")
        if file != __file__ and os.path.isfile(file):
            try:
                with open(file, "rb") as source:
                    text = source.read()
            except OSError:
                continue
            exec(compile(text, file, "exec"), {"__name__": "sitecustomize", "__file__": file})
            return


_run_the_next_sitecustomize()
if "POLYJUDGE_WATCH_LATER" not in os.environ:
    _keep_bytecode()
    start_watching()
    if os.environ.get("POLYJUDGE_MODE") == "profile":
        __import__("_polyjudge_profile").until_exit()
