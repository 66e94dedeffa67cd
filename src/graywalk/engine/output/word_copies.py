# cython: infer_types=True
"""Write text by copying a ready-made word for each unit of a row. `lines` makes the tables.

Words differ in length, but each is copied as a whole slot of a fixed size, and the next overwrites
the excess. So no branch depends on the text.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.libc.string import memcpy, memmove

BATCH = cython.declare(cython.int, 1024)
Job: Any = cython.struct(
    rows=cython.p_uchar,
    count=cython.Py_ssize_t,
    row_bytes=cython.Py_ssize_t,
    first_word=cython.p_int,
    spans=cython.p_int,
    text=cython.p_uchar,
    words=cython.p_int,
)


def copy_words(
    out: cython.uchar[::1],
    rows: cython.const[cython.uchar][:, ::1],  # type: ignore[valid-type]
    unit: cython.int,
    first_word: cython.int[::1],
    spans: cython.int[:, ::1],
    text: cython.uchar[::1],
    slot: cython.int,
) -> int:
    """The value v in unit k of a row stands for word `first_word[k] + v`. Return the bytes used.

    A unit is one, two or four bytes, and the last may be shorter. Each word has a `slot` of the
    text, whose last byte is its length. If that is 0, `spans` has their starts and lengths.
    """
    start: cython.p_uchar = cython.address(out[0])
    words: cython.int[::1] = np.empty(BATCH + rows.shape[1] + 8, np.intc)
    job = Job(
        cython.cast(cython.p_uchar, cython.address(rows[0, 0])),
        rows.shape[0],
        rows.shape[1],
        cython.address(first_word[0]),
        cython.address(spans[0, 0]),
        cython.address(text[0]),
        cython.address(words[0]),
    )
    end: cython.p_uchar
    with cython.nogil:
        if unit == 2 and slot == 8:
            end = _copy(start, job, 2, 8)
        elif unit == 2 and slot == 16:
            end = _copy(start, job, 2, 16)
        elif unit == 1 and slot == 16:
            end = _copy(start, job, 1, 16)
        elif unit == 1 and slot == 32:
            end = _copy(start, job, 1, 32)
        elif unit == 1 and slot == 64:
            end = _copy(start, job, 1, 64)
        else:
            end = _copy(start, job, unit, slot)
    return end - start


def copy_listed_words(
    out: cython.uchar[::1],
    words: cython.int[::1],
    spans: cython.int[:, ::1],
    text: cython.uchar[::1],
    slot: cython.int,
) -> int:
    """As `copy_words`, given the number of each word in turn."""
    start: cython.p_uchar = cython.address(out[0])
    job = cython.declare(Job)
    job.count, job.words = words.shape[0], cython.address(words[0])
    job.spans, job.text = cython.address(spans[0, 0]), cython.address(text[0])
    end: cython.p_uchar
    with cython.nogil:
        if slot == 8:
            end = _copy_listed(start, job, 8)
        elif slot == 16:
            end = _copy_listed(start, job, 16)
        elif slot == 32:
            end = _copy_listed(start, job, 32)
        elif slot == 64:
            end = _copy_listed(start, job, 64)
        else:
            end = _copy_listed(start, job, 0)
    return end - start


def add_words(
    out: cython.uchar[::1],
    entries: cython.const[cython.uchar][::1],  # type: ignore[valid-type]
    addends: cython.ushort[::1],
) -> None:
    """Each word has two bytes, and is its entry plus the next addend. Those go round and round."""
    words = cython.cast(cython.p_ushort, cython.address(out[0]))
    run = cython.cast(cython.p_schar, cython.address(entries[0]))
    added, left, period = cython.address(addends[0]), entries.shape[0], addends.shape[0]
    k: cython.Py_ssize_t
    with cython.nogil:
        while left > 0:
            for k in range(min(left, period)):
                words[k] = run[k] + added[k]
            words, run, left = words + period, run + period, left - period


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy(out: cython.p_uchar, job: Job, unit: cython.int, slot: cython.int) -> cython.p_uchar:
    """Look up the words of a batch of units first, in `job.words`, and then copy them eight at a
    time.

    It is built once for each usual `unit` and `slot`, so that those are constants.
    """
    units: cython.Py_ssize_t = job.row_bytes // unit
    row, first_word, words = job.rows, job.first_word, job.words
    held: cython.Py_ssize_t = 0
    k: cython.Py_ssize_t
    for _ in range(job.count):
        for k in range(units):
            words[held + k] = first_word[k] + entry(row, k, unit)
        held += units
        if units * unit < job.row_bytes:
            words[held], held = first_word[units] + entry(row, units * unit, 1), held + 1
        row += job.row_bytes
        if held >= BATCH:
            for k in range(0, held - 7, 8):
                out = _put(out, job, words + k, 8, slot)
            memmove(words, words + (held & ~7), 32)
            held &= 7
    for k in range(held):
        out = _put(out, job, words + k, 1, slot)
    return out


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy_listed(out: cython.p_uchar, job: Job, slot: cython.int) -> cython.p_uchar:
    """The `count` words of the job, eight at a time."""
    k: cython.Py_ssize_t
    for k in range(0, job.count - 7, 8):
        out = _put(out, job, job.words + k, 8, slot)
    for k in range(job.count & ~7, job.count):
        out = _put(out, job, job.words + k, 1, slot)
    return out


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _put(
    out: cython.p_uchar, job: Job, words: cython.p_int, count: cython.int, slot: cython.int
) -> cython.p_uchar:
    """A whole slot is copied, and the next word overwrites the excess.

    A load may have to wait until each earlier store knows its address, so the lengths come first.
    """
    lengths = cython.declare(cython.Py_ssize_t[8])
    j: cython.int
    if slot == 8:
        texts = cython.declare(cython.ulonglong[8])
        for j in range(count):
            texts[j] = cython.cast(cython.p_ulonglong, job.text)[words[j]]
        for j in range(count):
            memcpy(out, cython.address(texts[j]), 8)
            out += texts[j] >> 56
        return out
    for j in range(count):
        word: cython.Py_ssize_t = words[j]
        lengths[j] = job.text[(word + 1) * slot - 1] if slot else job.spans[2 * word + 1]
    for j in range(count):
        word = words[j]
        start: cython.Py_ssize_t = word * slot if slot else job.spans[2 * word]
        memcpy(out, job.text + start, slot if slot else lengths[j])
        out += lengths[j]
    return out
