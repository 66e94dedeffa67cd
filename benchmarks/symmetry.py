"""Counts by symmetry on one core, from plain normals. `flats.c` is given the group."""

import subprocess
import time
from functools import partial

import numpy as np
from any_arrangement import counted, named, regions
from measure import as_text, compiled

import graywalk as gw


def flats(rows, generators):
    text = as_text([(len(rows), len(rows[0])), *rows, [len(generators)], *generators])
    command, start = [compiled("flats")], time.perf_counter()
    done = subprocess.run(command, input=text, capture_output=True, text=True, check=True)
    return int(done.stdout.split("count=")[1]) / (time.perf_counter() - start)


def yardstick(rows):
    return partial(
        flats, rows, [images for images, _ in gw.Arrangement(rows).symmetries.generators]
    )


def seconds_inverted(job, size):
    return job() / size


def cases(peers):
    for n, target in ((8, 1), (9, 2)):
        for name in ("resonance", "threshold"):
            ours = partial(counted, regions(rows := named(name, n)))
            yield f"counting {name} {n}", ours, "`flats.c`", yardstick(rows), target
    resonance = partial(seconds_inverted, yardstick(named("resonance", 8)), 419_172_756_930)
    for name, size in (("E8", 696_729_600), ("D12", 2**11 * int(np.prod(range(1, 13))))):
        ours = partial(seconds_inverted, partial(counted, regions(named(name))), size)
        yield f"counting {name} from its normals", ours, "`flats.c` on resonance 8", resonance, 1
