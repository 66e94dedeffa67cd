"""Make a variable that is read before it is set raise, as in Python. Numba would read a zero."""

from typing import Any

from numba import types
from numba.core import analysis, cgutils, ir
from numba.extending import intrinsic


@intrinsic  # type: ignore[untyped-decorator]
def require(typing: Any, holds: Any) -> Any:
    """For compiled code: raise unless the bool is true."""

    def check(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        with cgutils.if_unlikely(builder, builder.not_(arguments[0])):
            context.call_conv.return_user_exc(builder, UnboundLocalError, ())
        return context.get_dummy_value()

    return types.none(types.bool_), check


def guard_unset_variables(blocks: dict[int, Any]) -> None:
    """Give each doubtful variable a flag that says whether it is set, and check it at each read.

    `blocks` is Numba's untyped form of a function, before it is put into SSA form.
    """
    doubtful = _doubtful_reads(blocks)
    scope, start = blocks[min(blocks)].scope, blocks[min(blocks)].loc
    names = sorted({name for names in doubtful.values() for name in names})
    flags = {name: scope.redefine(f"is_set_{k}", start) for k, name in enumerate(names)}
    for block in blocks.values():
        body = []
        for statement in block.body:
            for name in doubtful.get(id(statement), ()):
                body += _check(flags[name], scope, statement.loc)
            body.append(statement)
            if isinstance(statement, ir.Assign) and statement.target.name in flags:
                body.append(_set(flags[statement.target.name], True, statement.loc))
        block.body = body
    blocks[min(blocks)].body[:0] = [_set(flag, False, start) for flag in flags.values()]


def _set(flag: Any, value: bool, place: Any) -> Any:
    return ir.Assign(ir.Const(value, place, use_literal_type=False), flag, place)


def _check(flag: Any, scope: Any, place: Any) -> list[Any]:
    function, result = scope.make_temp(place), scope.make_temp(place)
    return [
        ir.Assign(ir.Global("require", require, place), function, place),
        ir.Assign(ir.Expr.call(function, [flag], (), place), result, place),
    ]


def _doubtful_reads(blocks: dict[int, Any]) -> dict[int, set[str]]:
    """For the `id` of each statement, the variables that it reads and some path leaves unset.

    This is definite assignment analysis: a variable is set on entry to a block if it is set on
    exit from all its predecessors, and the greatest solution is found by iteration.
    """
    graph = analysis.compute_cfg_from_blocks(blocks)
    assigned = {
        label: {statement.target.name for statement in block.find_insts(ir.Assign)}
        for label, block in blocks.items()
    }
    everything = set().union(*assigned.values())
    on_entry: dict[int, set[str]] = dict.fromkeys(graph.nodes(), everything) | {min(blocks): set()}
    has_changed = True
    while has_changed:
        has_changed = False
        for label in graph.nodes() - {min(blocks)}:
            exits = [on_entry[other] | assigned[other] for other, _ in graph.predecessors(label)]
            has_changed |= (found := everything.intersection(*exits)) != on_entry[label]
            on_entry[label] = found
    doubtful = {}
    for label, known in on_entry.items():
        known = set(known)
        for statement in blocks[label].body:
            if unset := _read_by(statement) - known:
                doubtful[id(statement)] = unset
            if isinstance(statement, ir.Assign):
                known.add(statement.target.name)
    return doubtful


def _read_by(statement: Any) -> set[str]:
    source = statement.value if isinstance(statement, ir.Assign) else statement
    if isinstance(source, ir.Var):
        return {source.name}
    return {one.name for one in source.list_vars()} if isinstance(source, ir.Inst) else set()
