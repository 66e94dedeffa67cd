"""Ask a function, a named statistic or a sum of weights about every object of a code.

Each search returns or raises what a plain loop over the listing would.
"""

import contextlib
import copy
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import Any

from graywalk import limits
from graywalk.arguments import integer
from graywalk.code.form import Object
from graywalk.code.gray_code import GrayCode, family_of, is_counted, is_sequential
from graywalk.engine import options
from graywalk.errors import InputError, in_figures
from graywalk.public import public
from graywalk.searches.questions import exact_totals, reducers
from graywalk.searches.questions.question import Question

_BYTES_A_PAIR, _BYTES_AN_ENTRY = 300, 16  # of a value with its row, and again with its object
_WORTH_A_SHORTCUT = 1 << 22  # objects; fewer are walked in the time that a diagram takes to start
_OPENING = 1 << 13  # objects, which take plain Python a millisecond
_TOO_LONG = 10**12


@public
def total(
    code: GrayCode,
    value: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
    checkpoint: Any = None,
) -> Any:
    """The sum of a value over all objects.

    Args:
        code: Any `GrayCode`, or a slice of one.
        value: A function of a row, which is a tuple of integers, or the name of a statistic. With
            `weights` it is a function of the sum, or None for the sum itself.
        executor: A `concurrent.futures` executor or a Dask `Client`. By default, threads.
        workers: How many threads. By default, one for each core.
        on: "objects" to give the function each object, or "rows". With `weights`, whether
            those are indexed by the items themselves, or by their positions.
        args: Further arguments of the function. New values of the same types need no compiling.
        weights: A table W. The function gets `row @ W` for signs and bits, the sum of `W[i]` over
            a combination, or that of `W[place, i]` over a permutation. A weight may be a vector,
            or infinite. A table that is labelled by the items is matched to them by label. For sums
            over pairs, see `consecutive` and `pairwise`.
        update: A function `update(row, flip, value, *args)` that gives the next object's value.
            The row is the one before the flip.
        checkpoint: A file in which progress is saved. The same call goes on from it.

    Returns:
        The sum, which is exact for integers. Floats are rounded once, as by `math.fsum`. Tuples
        are added entry by entry.

    Raises:
        InputError: If a value is NaN, if `update` disagrees with the function, if the weights do
            not fit the code, or if the checkpoint is damaged or belongs to another job.

    >>> import graywalk as gw
    >>> total(gw.permutations(5), "inversions")
    600
    >>> total(gw.combinations(4, 2), lambda s: s >= 9, weights=[1, 4, 5, 8])
    4
    """
    question = Question(code, value, executor, workers, on, args, weights, update, checkpoint)

    def finish(result: Any) -> Any:
        total, witnesses = result or (None, [])
        for witness in witnesses:
            question.confirmed(witness)
        return 0 if total is None else exact_totals.value_of(total)

    if (shortcut := _shortcut(question)) and (found := shortcut.total()) is not None:
        return found
    return question.answer("total", reducers.Total, finish)


@public
def distribution(
    code: GrayCode,
    statistic: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
    checkpoint: Any = None,
) -> Counter[Any]:
    """How many objects have each value.

    Args:
        code: Any `GrayCode`, or a slice of one.
        statistic: A function of a row, a name, a tuple of names, or with `weights` None.
        executor, workers, on, args, weights, update, checkpoint: As for `total`.

    Returns:
        A `Counter`, in increasing order of the values.

    Raises:
        InputError: As for `total`.

    >>> import graywalk as gw
    >>> dict(distribution(gw.permutations(4), "descents"))
    {0: 1, 1: 11, 2: 11, 3: 1}
    """
    question = Question(code, statistic, executor, workers, on, args, weights, update, checkpoint)
    counts = (shortcut := _shortcut(question)) and shortcut.distribution()
    counts = counts or question.answer("distribution", reducers.Tally, lambda counts: counts or {})
    with contextlib.suppress(TypeError):  # values without an order stay as they first came
        counts = {value: counts[value] for value in sorted(counts)}
    return Counter(counts)


@public
def minimum(
    code: GrayCode,
    value: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
    checkpoint: Any = None,
    bound: Any = None,
) -> tuple[Any, Object]:
    """The least value, and the first object that has it.

    Args:
        code: Any `GrayCode`, or a slice of one.
        value: A function of a row, the name of a statistic, or with `weights` None.
        executor, workers, on, args, weights, update, checkpoint: As for `total`.
        bound: A function `bound(row, k, *args)` that reads only `row[:k]`. No object that begins so
            may have a better value. Prefixes that cannot win are then left out.

    Returns:
        The pair `(value, object)`.

    Raises:
        InputError: If the code is empty, and as for `total`.

    >>> import graywalk as gw
    >>> minimum(gw.product([5, 1], [7, 3]), sum, on="objects")
    (4, (1, 3))
    """
    question = Question(code, value, executor, workers, on, args, weights, update, checkpoint)
    return _extreme(question, is_least=True, bound=bound)


@public
def maximum(
    code: GrayCode,
    value: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
    checkpoint: Any = None,
    bound: Any = None,
) -> tuple[Any, Object]:
    """The greatest value, and the first object that has it.

    Args:
        code: Any `GrayCode`, or a slice of one.
        value: A function of a row, the name of a statistic, or with `weights` None.
        executor, workers, on, args, weights, update, checkpoint: As for `total`.
        bound: As for `minimum`.

    Returns:
        The pair `(value, object)`.

    Raises:
        InputError: If the code is empty, and as for `total`.

    >>> import graywalk as gw
    >>> maximum(gw.permutations(4), "peaks")
    (1, (1, 2, 4, 3))
    """
    question = Question(code, value, executor, workers, on, args, weights, update, checkpoint)
    return _extreme(question, is_least=False, bound=bound)


@public
def smallest(
    code: GrayCode,
    value: Any,
    k: int,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
    checkpoint: Any = None,
    bound: Any = None,
) -> list[tuple[Any, Object]]:
    """The k least values, each with its object.

    Args:
        code: Any `GrayCode`, or a slice of one.
        value: A function of a row, the name of a statistic, or with `weights` None.
        k: How many. A shorter code gives all its objects.
        executor, workers, on, args, weights, update, checkpoint: As for `total`.
        bound: As for `minimum`.

    Returns:
        A list of pairs `(value, object)`, least first. Ties are in the order of the listing.

    Raises:
        InputError: If k is negative, and as for `total`.

    >>> import graywalk as gw
    >>> smallest(gw.binary_strings(3), None, 3, weights=[4, -1, 2])
    [(-1, (0, 1, 0)), (0, (0, 0, 0)), (1, (0, 1, 1))]
    """
    question = Question(code, value, executor, workers, on, args, weights, update, checkpoint)
    return _best(question, integer(k, "k"), is_least=True, bound=bound)


@public
def largest(
    code: GrayCode,
    value: Any,
    k: int,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
    checkpoint: Any = None,
    bound: Any = None,
) -> list[tuple[Any, Object]]:
    """The k greatest values, each with its object.

    Args:
        code: Any `GrayCode`, or a slice of one.
        value: A function of a row, the name of a statistic, or with `weights` None.
        k: How many. A shorter code gives all its objects.
        executor, workers, on, args, weights, update, checkpoint: As for `total`.
        bound: As for `minimum`.

    Returns:
        A list of pairs `(value, object)`, greatest first. Ties are in the order of the listing.

    Raises:
        InputError: If k is negative, and as for `total`.

    >>> import graywalk as gw
    >>> largest(gw.permutations(3), "inversions", 2)
    [(3, (3, 2, 1)), (2, (3, 1, 2))]
    """
    question = Question(code, value, executor, workers, on, args, weights, update, checkpoint)
    return _best(question, integer(k, "k"), is_least=False, bound=bound)


@public
def find(
    code: GrayCode,
    predicate: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
    checkpoint: Any = None,
) -> Object | None:
    """The first object for which a predicate is true. It stops as soon as it knows.

    Args:
        code: Any `GrayCode`, or a slice of one.
        predicate: A function of a row, or with `weights` of the sum.
        executor, workers, on, args, weights, update, checkpoint: As for `total`.

    Returns:
        That object, or None.

    Raises:
        InputError: As for `total`.

    >>> import graywalk as gw
    >>> find(gw.permutations(4), lambda p: p[0] > p[1] > p[2])
    (4, 3, 1, 2)
    """
    question = Question(code, predicate, executor, workers, on, args, weights, update, checkpoint)

    def finish(found: Any) -> Object | None:
        return question.confirmed(found[0])[1] if found else None

    if shortcut := _shortcut(question):
        for length in (_OPENING,) if is_counted(code) else (_OPENING, _WORTH_A_SHORTCUT):
            early = _opening(question, length).answer("find", reducers.First, finish)
            if early is not None:
                return early
        if (first := shortcut.find()) is not None:
            return first[0] if first else None
    return question.answer("find", reducers.First, finish)


@public
def select(
    code: GrayCode,
    predicate: Any,
    executor: Any = None,
    workers: int | None = None,
    *,
    on: str | None = None,
    args: tuple[Any, ...] = (),
    weights: Any = None,
    update: Any = None,
) -> Iterator[Object]:
    """The objects for which a predicate is true, in the order of the listing.

    Args:
        code: Any `GrayCode`, or a slice of one.
        predicate: A function of a row, or with `weights` of the sum.
        executor, workers, on, args, weights, update: As for `total`.

    Returns:
        A lazy iterator. Workers look a little way ahead, and stop when it is dropped.

    Raises:
        InputError: As for `total`.

    >>> import graywalk as gw
    >>> list(select(gw.combinations(5, 2), lambda s: s == 6, weights=[1, 2, 3, 4, 5]))
    [(2, 4), (1, 5)]
    """
    question = Question(code, predicate, executor, workers, on, args, weights, update)
    return _selected(question)


def _selected(question: Question) -> Iterator[Object]:
    if (shortcut := _shortcut(question)) is None:
        yield from question.selected()
        return
    given = 0
    for given, x in enumerate(_opening(question, _OPENING).selected(), 1):  # noqa: B007
        yield x
    yield from islice(shortcut.select() or question.selected(), given, None)


def _opening(question: Question, length: int) -> Question:
    """The same, of the first few objects. An early answer should not wait for a diagram."""
    opening = copy.copy(question)
    opening.code = question.code[: 0 if options.current().method else length]
    opening.checkpoint = None
    return opening


def _shortcut(question: Question) -> Any:
    """What may answer without a walk, if that is possible and the walk is not brief.

    A job with a checkpoint is walked if it can be, since only the walk can go on from one.
    """
    code, method = question.code, options.current().method
    family = family_of(code)
    is_a_sum = question.weights is not None or not callable(question.function)
    has_states = is_sequential(code) and not family.automaton_lists_all and family.order.width
    if method == "walk" or not (is_a_sum and has_states):
        return None
    least = _WORTH_A_SHORTCUT if question.checkpoint is None else _TOO_LONG
    if method == "diagram":
        least = 1
    few = min(least, _OPENING)  # a short code is turned away here, with no count and no import
    if family.order.tree.size_up_to(few) < few:
        return None
    from graywalk.searches.shortcuts.by_diagram import Shortcut

    return Shortcut(question, least)


def _best(question: Question, k: int, is_least: bool, bound: Any) -> list[tuple[Any, Object]]:
    def finish(found: Any) -> list[tuple[Any, Object]]:
        pairs = list(map(question.confirmed, found or ()))
        # Confirming may have moved the last bits of a float.
        return sorted(pairs, key=itemgetter(0), reverse=not is_least)

    each = _BYTES_A_PAIR + _BYTES_AN_ENTRY * family_of(question.code).order.width
    if k * each > limits.SURELY_THERE:
        enough = min(k, limits.memory() // each + 1)
        what, size = f"the {in_figures(k)} best objects", question.code[:enough].size
        limits.require_memory(each * (k if size == enough else size), what, "ask for fewer")
    if bound is not None:
        from graywalk.searches.shortcuts.branch_and_bound import BranchAndBound

        if question.update or question.executor:
            raise InputError("bound= works in one thread, and takes no update or executor")
        search = BranchAndBound(question, bound, k, is_least)
        return search.best() if k else []
    if k and (shortcut := _shortcut(question)) and (pairs := shortcut.best(k, is_least)):
        return pairs  # type: ignore[no-any-return]
    reducer = partial(reducers.Best, k=k, is_least=is_least)
    return question.answer(("best", k, is_least), reducer, finish) if k else []


def _extreme(question: Question, is_least: bool, bound: Any) -> tuple[Any, Object]:
    for pair in _best(question, 1, is_least, bound):
        return pair
    wanted = "minimum" if is_least else "maximum"
    raise InputError(f"{question.code!r} is empty, so no object has the {wanted}")
