"""Compile a kernel and its helpers as one program.

Numba treats each helper as a kernel in its own right. It wraps it for Python, optimises it, makes
machine code of it, and then does the last two again inside each caller, and each caller's caller.
Here a helper stops at LLVM's intermediate code. Only a kernel that Python calls is optimised and
made into machine code, with private copies of its helpers, whose unused arguments then fall away.

These parts of Numba are private. Where one is missing, this module fails to load, and kernels are
compiled in Numba's own way.
"""

import gc
from contextlib import suppress
from functools import cache
from typing import Any

import llvmlite.binding as llvm
from numba.core import codegen, compiler, registry

from netdemic._support.fingerprints import ChangedError, fingerprint

_NEEDED = (
    codegen.CPUCodegen._pass_builder,
    codegen.JITCodeLibrary._optimize_functions,
    codegen.JITCodeLibrary._optimize_final_module,
    codegen.JITCodeLibrary._finalize_final_module,
    compiler.CompileResult._find_referenced_environments,
    llvm.ModulePassManager.add_sroa_pass,
)


class _Code(codegen.JITCodeLibrary):  # type: ignore[misc]
    thorough = False  # Loops of sums gain a tenth from one more round of optimising.

    def _optimize_functions(self, module: Any) -> None:
        """Only tidy up, and cancel the reference counts that would hinder the optimiser."""
        if self.thorough and module.name != "wrapper":
            super()._optimize_functions(module)
            return
        module.data_layout = self._codegen._data_layout
        passes = llvm.ModulePassManager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.add_refprune_pass()
        passes.run(module, self._codegen._pass_builder())


class _Part(_Code):
    """A helper's code, which is only ever linked into a program."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _Program(_Code):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            # Numba's own routines for reference counts must keep their form, to be cancelled.
            if function.name.startswith("_ZN") and function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"
        super()._optimize_final_module()


class Pipeline(compiler.Compiler):  # type: ignore[misc]
    """Numba's compiler, with the libraries above in place of its own."""

    def compile_extra(self, function: Any) -> Any:
        state, context = self.state, self.state.targetctx
        helper = state.flags.no_compile = state.flags.no_cpython_wrapper
        state.library = (_Part if helper else _Program)(context.codegen(), function.__qualname__)
        state.library.thorough = bool(state.flags.fastmath)
        state.library.enable_object_caching()
        collecting = gc.isenabled()
        gc.disable()  # The compiler makes millions of objects, and keeps most of them to the end.
        try:
            compiled = super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()
        # A helper that prints needs its Python environment.
        for each in () if helper else compiled._find_referenced_environments():
            context.codegen().set_env(each.env_name, each)
        return compiled


class Helper(registry.CPUDispatcher):  # type: ignore[misc]
    """A kernel as other kernels call it."""

    def __init__(self, kernel: Any) -> None:
        options = kernel.targetoptions | {"no_cpython_wrapper": True}
        super().__init__(kernel.py_func, targetoptions=options, pipeline_class=Pipeline)

    def add_overload(self, compiled: Any) -> None:
        name = compiled.fndesc  # In place of the function that Python would call.
        self.targetctx.insert_user_function(name, name, [compiled.library])
        self.overloads[tuple(compiled.signature.args)] = compiled._replace(entry_point=name)
        with suppress(ChangedError):
            fingerprint(self)  # Its constants are now fixed, so a later change must be noticed.


def link_whole(kernel: Any) -> None:
    """Have a new dispatcher compile in this way."""
    helper = cache(lambda: Helper(kernel))
    kernel._compiler.pipeline_class = Pipeline
    kernel.get_call_template = lambda kinds, named: helper().get_call_template(kinds, named)
    kernel.get_overload = lambda signature: helper().get_overload(signature)
