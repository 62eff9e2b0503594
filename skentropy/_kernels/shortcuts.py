"""Options that spare numba work which no kernel needs.

Numba optimises each helper and makes machine code of it, only to do both again inside the kernel.
Leaving that out takes numba's private classes, where a mistake could crash. So it is done only for
the versions tested. The passes over single functions stay, since kernels are slower without them.
"""

import contextlib
from typing import Any

import numba

_NEWEST_TESTED = (0, 68)

FOR_KERNELS: dict[str, Any] = {"no_cfunc_wrapper": True}
FOR_HELPERS: dict[str, Any] = {"no_cfunc_wrapper": True}


def _pipeline_for_helpers() -> type:
    from numba.core.codegen import JITCodeLibrary
    from numba.core.compiler import Compiler

    class OnlyInlined(JITCodeLibrary):
        def _optimize_final_module(self) -> None:
            self._finalized = True
            self._get_module_for_linking()  # keeps a copy for the kernels
            for function in self._final_module.functions:
                if not function.is_declaration:
                    function.linkage = "available_externally"  # which gets no machine code

    class Pipeline(Compiler):
        def compile_extra(self, function: Any) -> Any:
            self.state.library = OnlyInlined(self.state.targetctx.codegen(), function.__qualname__)
            return super().compile_extra(function)

    return Pipeline


with contextlib.suppress(Exception):
    if numba.version_info.short <= _NEWEST_TESTED:
        FOR_HELPERS["pipeline_class"] = _pipeline_for_helpers()
