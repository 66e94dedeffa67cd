"""The speed of each output of a code. A long listing is timed on its beginning."""

import itertools
import random
import time
from collections import deque
from functools import partial

import numpy as np
from measure import baseline, speed

from graywalk.code.gray_code import family_of
from graywalk.formats.listings.writing import encoded_objects

SECONDS = 0.2
SJT_LINE_BYTES = 24


def for_a_while(make, amount=len):
    """A listing that ends early is started again."""
    done, start = 0, time.perf_counter()
    while True:
        for item in make():
            done += amount(item)
            if (seconds := time.perf_counter() - start) > SECONDS:
                return done / seconds


def blocks(code, **options):
    return for_a_while(partial(code.blocks, **options))


def flip_blocks(code):
    return for_a_while(code.flip_blocks) if family_of(code).gray else None


def one_by_one(make):
    def batches():
        items = iter(make())
        while True:
            if not (count := sum(1 for _ in itertools.islice(items, 256))):
                return
            yield count

    return for_a_while(batches, int)


def loop_over(make, most=2_000_000):
    """As a plain `for` loop, as long as that takes at most a second or so."""
    count = min(most, int(one_by_one(make)))

    def run():
        for _x in itertools.islice(make(), count):
            pass

    return speed(run, sum(1 for _ in itertools.islice(make(), count)))


def tuples(code):
    return loop_over(code.__iter__)


def flips(code):
    return loop_over(code.flips) if family_of(code).gray else None


def text_bytes(code, form="text"):
    encoder = encoded_objects(code, form, None)[0]
    return for_a_while(lambda: map(encoder.encode, encoded_objects(code, form, None)[1]))


def text_lines(code):
    encoder = encoded_objects(code, "text", None)[0]
    made = partial(encoded_objects, code, "text", None)
    return for_a_while(lambda: made()[1], lambda block: bool(encoder.encode(block)) * len(block))


def _at_random(code, job):
    """The batch doubles until it takes a while."""
    rng = random.Random(0)
    for power in range(4, 19, 2):
        at = np.array([rng.randrange(code.size) for _ in range(2**power)])
        rate = speed(job(at), len(at))
        if len(at) / rate > SECONDS:
            break
    return rate


def take(code):
    return _at_random(code, lambda at: partial(code.take, at))


def indices(code):
    return _at_random(code, lambda at: partial(code.indices, code.take(at)))


def size(make):
    code = make()
    return speed(lambda: deque([code.size])) * code.size


sjt_visit = "`sjt visit 12`", partial(baseline, "sjt visit 12")
sjt_block = "`sjt block 12`", partial(baseline, "sjt block 12")
sjt_text = "`sjt text 11`", partial(baseline, "sjt text 11")
sjt_text_bytes = "`sjt text 11`, in bytes", lambda: SJT_LINE_BYTES * baseline("sjt text 11")
python_loop = "`itertools`", partial(loop_over, partial(itertools.permutations, range(1, 11)))
