"""Each special mechanism beside the general one that could do its job.

One that gains little goes.
"""

from functools import partial

import numpy as np
import outputs

import graywalk as gw
from graywalk.code.gray_code import family_of
from graywalk.engine.output.streaming import row_blocks
from graywalk.engine.uneven.rules.patterns.inactive_sites import InactiveSiteWalker, steps_of
from graywalk.engine.uneven.rules.patterns.member_tests import PatternWalker
from graywalk.formats.listings.writing import object_encoder
from graywalk.languages.matching import compile_patterns, with_mirrors
from graywalk.languages.notation import parse_patterns


def walked(make, n):
    def blocks():
        (walker := make()).start()
        return row_blocks(walker, 1 << 62, 1 << 12, (n,), np.dtype(np.int8))

    return outputs.for_a_while(blocks)


def by_sites(n, avoid, signed):
    steps = steps_of(with_mirrors(parse_patterns(avoid, signed), signed))
    return partial(walked, partial(InactiveSiteWalker, n, signed, steps), n)


def by_matcher(n, avoid, signed):
    tables = compile_patterns(parse_patterns(avoid, signed), signed)
    return partial(walked, partial(PatternWalker, n, signed, 1, tables), n)


def text_of_blocks(code, form):
    encoder = object_encoder(family_of(code), form, 0)
    return outputs.for_a_while(lambda: map(encoder.encode, code.blocks(encoder.rows)))


def text_by(code, form, columns):
    """Through the tables alone, with this many entries to a word."""
    lines = object_encoder(family_of(code), form, 0).encode.__self__
    block = np.asarray(code[:4096])
    lines.format(block)
    rows = block.view(np.uint8).reshape(-1, columns * block.shape[1])
    return outputs.for_a_while(lambda: [lines._copy(0, rows, columns, columns, columns)], int)


def text_in_lines(code, form):
    lines, block = object_encoder(family_of(code), form, 0).encode, np.asarray(code[:4096])
    return outputs.for_a_while(lambda: [lines(block)])


def cases(peers):
    for n, avoid in [(13, "1342"), (12, ["2413", "3142"])]:
        labelled = partial(outputs.blocks, gw.permutations(n, avoid))
        yield (
            f"labels, avoiding {avoid}",
            labelled,
            "inactive sites",
            by_sites(n, avoid, False),
            1.3,
        )
    for n, avoid, signed in [(9, "3142", True), (13, "13254768", False)]:
        general = "the matcher", by_matcher(n, avoid, signed)
        yield f"inactive sites, avoiding {avoid}", by_sites(n, avoid, signed), *general, 1.3
    for name, code in [("byte shuffle", gw.permutations(12)), ("XOR", gw.binary_strings(30))]:
        general = "formatting blocks", partial(text_of_blocks, code, "text")
        yield f"text by {name}", partial(outputs.text_bytes, code), *general, 1.3
    digits, words = gw.product(*[range(10)] * 10), gw.binary_trees(16)
    pairs = "words for two entries", partial(text_by, digits, "csv", 2)
    yield "text by adding to digits", partial(text_in_lines, digits, "csv"), *pairs, 1.3
    singles = "words for one entry", partial(text_by, words, "text", 1)
    yield "text by words for two entries", partial(text_in_lines, words, "text"), *singles, 1.3
