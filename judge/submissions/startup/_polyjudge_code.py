"""This module turns a compiled numba function into bytes and back, for another process.

A recursive call with other types goes through a pointer, which numba fills in when it has compiled
the target. So a function is packed with each target that it points to, by their symbols.
"""

from __future__ import annotations

import pickle
import re
from typing import Any

from llvmlite import binding
from numba.core import compiler, serialize

_POINTER = re.compile(rb"\.numba\.unresolved\$(\w+)")

_in_memory: dict[str, bytes] = {}  # what this process has compiled or loaded, and could pack


def packed(compiled: Any) -> bytes | None:
    """Return the bytes, or None if the function holds an address or points to one that does."""
    if compiled.lifted or compiled.objectmode or compiled.library.has_dynamic_globals:
        return None
    symbols = [compiled.fndesc.llvm_func_name]
    _in_memory[symbols[0]] = serialize.dumps(compiled._reduce())
    for symbol in symbols:
        if symbol not in _in_memory:
            return None
        targets = map(bytes.decode, _POINTER.findall(pickle.loads(_in_memory[symbol])[0][2][0]))
        symbols += sorted(set(targets) - set(symbols))
    return pickle.dumps([(symbol, _in_memory[symbol]) for symbol in reversed(symbols)])


def unpacked(data: bytes, context: Any) -> tuple[Any, bytes]:
    """Load a function and its targets, and return it with its machine code."""
    *targets, own = pickle.loads(data)
    for symbol, state in targets:
        if symbol not in _in_memory:
            _load(symbol, state, context)
    return _load(own[0], own[1], context)


def _load(symbol: str, data: bytes, context: Any) -> tuple[Any, bytes]:
    state, codegen = pickle.loads(data), context.codegen()
    machine_code, bitcode = state[0][2]
    if _POINTER.search(machine_code):
        codegen._rtlinker.scan_unresolved_symbols(binding.parse_bitcode(bitcode), codegen._engine)
    compiled = compiler.CompileResult._rebuild(context, *state)
    codegen._scan_and_fix_unresolved_refs(compiled.library._shared_module)
    # A caller that is compiled later must learn that this one needs numba's threads started.
    compiled.library._reload_init.update(compiled.reload_init or ())
    _in_memory[symbol] = data
    return compiled, machine_code
