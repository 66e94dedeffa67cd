"""Numba's compiler, with the audit and the guards put into it."""

from types import FunctionType
from typing import Any

import numba
from numba.core import compiler, ir_utils, typed_passes, untyped_passes
from numba.core.compiler_machinery import AnalysisPass, FunctionPass, register_pass

from graywalk.searches.jit.audit import Audit, Findings
from graywalk.searches.jit.guards import GuardedLower, true_floats
from graywalk.searches.jit.outside_values import frozen
from graywalk.searches.jit.ranges import Assumptions, Ranges
from graywalk.searches.jit.unset_variables import guard_unset_variables
from graywalk.searches.jit.whole_numbers import widen_calls_of_int

# Only compiled code calls these functions, and wrappers for other callers take time to compile.
_NO_WRAPPERS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}


@register_pass(mutates_CFG=False, analysis_only=False)
class _Rewrite(FunctionPass):  # type: ignore[misc]
    _name = "graywalk_rewrite"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        widen_calls_of_int(state.func_ir)
        guard_unset_variables(state.func_ir.blocks)
        state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)
        return True


@register_pass(mutates_CFG=False, analysis_only=True)
class _Audit(AnalysisPass):  # type: ignore[misc]
    _name = "graywalk_audit"

    def __init__(self) -> None:
        AnalysisPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        Audit(state.func_ir, state.typemap, state.calltypes, state.metadata["findings"]).run()
        state.metadata["true_floats"] = true_floats(state.func_ir, state.typemap)
        is_outermost = state.func_id.func is state.metadata["findings"].helpers[0].py_func
        state.metadata["safe"] = state.metadata["assumptions"].safe(
            Ranges(state.func_ir, state.typemap), None if is_outermost else tuple(state.args)
        )
        return False


@register_pass(mutates_CFG=True, analysis_only=False)
class _GuardedLowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "graywalk_guarded_lowering"
    lowering_class = GuardedLower


def audited(function: FunctionType, findings: Findings, assumptions: Assumptions) -> Any:
    """A frozen copy of it and its helpers, which Numba compiles when other code calls it.

    Its integers are held to the range that `findings` has now. The audits may narrow that.
    """
    narrowest = findings.narrowest

    class Compiler(compiler.CompilerBase):  # type: ignore[misc]
        def define_pipelines(self) -> list[Any]:
            self.state.metadata.update(
                findings=findings, narrowest=narrowest, assumptions=assumptions
            )
            passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
            passes.add_pass_after(_Rewrite, untyped_passes.InlineClosureLikes)
            passes.add_pass_after(_Audit, typed_passes.NopythonTypeInference)
            passes.passes = [
                (_GuardedLowering if one is typed_passes.NativeLowering else one, description)
                for one, description in passes.passes
            ]
            passes.finalize()
            return [passes]

    def jit(copy: Any) -> Any:
        if not isinstance(copy, FunctionType):
            findings.compiled_by_user.append(copy)
            return copy
        is_outermost = not findings.helpers
        options = {"boundscheck": True, "nogil": True, "forceinline": is_outermost, **_NO_WRAPPERS}
        findings.helpers.append(numba.njit(copy, pipeline_class=Compiler, **options))
        return findings.helpers[-1]

    return frozen(function, jit, {})
