"""numba's compiler, less the third of its work that our kernels have no use for.

Kernels hold no references, closures or array expressions. numba optimises every function three
times, to prune reference counts, and makes machine code even of one that is only ever inlined.
"""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

from numba import types
from numba.core import typed_passes, untyped_passes
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import CompilerBase, DefaultPassBuilder, Flags, compile_extra
from numba.core.registry import cpu_target
from numba.extending import lower_builtin, type_callable

_NEEDLESS_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.RewriteSemanticConstants,
    untyped_passes.DeadBranchPrune,
    untyped_passes.RewriteDynamicRaises,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.NopythonRewrites,
)


class _KernelCode(JITCodeLibrary):  # type: ignore[misc]
    """The LLVM module of a kernel, which is not optimised until its pieces are in place."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        if " x i32>" in str(self._final_module):
            passes = self._codegen._pass_builder()
            passes.getModulePassManager().run(self._final_module, passes)
        else:  # it has no vectors of its own, and LLVM's vectoriser needs all the preparation
            super()._optimize_functions(self._final_module)
            super()._optimize_final_module()


class _PieceCode(_KernelCode):
    """The LLVM module of a piece, which is left as it is for the kernels that take it in."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Compiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        state = self.state
        code = _PieceCode if state.flags.no_compile else _KernelCode
        state.library = code(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        pipeline = DefaultPassBuilder.define_nopython_pipeline(state)
        pipeline.passes = [step for step in pipeline.passes if step[0] not in _NEEDLESS_PASSES]
        pipeline.finalize()
        return [pipeline]


# Kernels never allocate, so they do without reference counting on every slice.
KERNEL_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "nogil": True,
    "pipeline_class": _Compiler,
}


def compile_piece(function: Callable[..., Any], kinds: Sequence[Any]) -> Any:
    """Translate a function for arguments of those types, as far as kernels need to inline it."""
    flags = Flags()
    flags.nrt, flags.error_model, flags.forceinline = False, "numpy", True
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    contexts = cpu_target.typing_context, cpu_target.target_context
    return compile_extra(*contexts, function, kinds, None, flags, {}, pipeline_class=_Compiler)


def let_kernels_call(
    function: Callable[..., Any], result_type: Callable[..., Any], emit: Callable[..., Any]
) -> None:
    """Tell numba the type of a call from its arguments' types, and how to emit its instructions."""
    typer = wraps(function)(lambda *kinds: result_type(*kinds))  # numba reads the parameters
    type_callable(function)(lambda _context: typer)
    lower_builtin(function, types.VarArg(types.Any))(emit)
