# cython: infer_types=True
"""Write text by copying a ready-made word for each unit of a row."""

import cython
from cython.cimports.graywalk.engine.entries import entry
from cython.cimports.libc.string import memcpy

Word = cython.struct(start=cython.int, length=cython.int)
Job = cython.struct(
    rows=cython.p_uchar,
    count=cython.Py_ssize_t,
    row_bytes=cython.Py_ssize_t,
    first_word=cython.p_int,
    words=cython.pointer[Word],
    text=cython.p_uchar,
)


def copy_words(
    out: cython.uchar[::1],
    rows: cython.const[cython.uchar][:, ::1],
    unit: cython.int,
    first_word: cython.int[::1],
    words: cython.int[:, ::1],
    text: cython.uchar[::1],
    longest: cython.int,
) -> int:
    """The value v in unit k of a row stands for `words[first_word[k] + v]`. Return the bytes used.

    A unit is one, two or four bytes, and the last may be shorter.
    """
    start: cython.p_uchar = cython.address(out[0])
    table = cython.cast(cython.pointer[Word], cython.address(words[0, 0]))
    job = Job(
        cython.cast(cython.p_uchar, cython.address(rows[0, 0])),
        rows.shape[0],
        rows.shape[1],
        cython.address(first_word[0]),
        table,
        cython.address(text[0]),
    )
    end: cython.p_uchar
    with cython.nogil:
        if unit == 2 and longest <= 8:
            end = _copy(start, job, 2, 8)
        elif unit == 2 and longest <= 16:
            end = _copy(start, job, 2, 16)
        elif unit == 1 and longest <= 16:
            end = _copy(start, job, 1, 16)
        elif unit == 1 and longest <= 32:
            end = _copy(start, job, 1, 32)
        elif unit == 1 and longest <= 64:
            end = _copy(start, job, 1, 64)
        else:
            end = _copy(start, job, unit, 0)
    return end - start


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _copy(out: cython.p_uchar, job: Job, unit: cython.int, size: cython.int) -> cython.p_uchar:
    """Each word is copied as `size` bytes, if that is given, and the next overwrites the excess."""
    units: cython.Py_ssize_t = job.row_bytes // unit
    row, first_word, words, text = job.rows, job.first_word, job.words, job.text
    batch = cython.declare(Word[4])
    k: cython.Py_ssize_t
    for _ in range(job.count):
        k = 0
        while k + 4 <= units:  # all loads come before the first store, which they might wait for
            for j in range(4):
                batch[j] = words[first_word[k + j] + entry(row, k + j, unit)]
            for j in range(4):
                memcpy(out, text + batch[j].start, size if size else batch[j].length)
                out += batch[j].length
            k += 4
        while k * unit < job.row_bytes:
            word = words[
                first_word[k] + (entry(row, k, unit) if k < units else entry(row, k * unit, 1))
            ]
            memcpy(out, text + word.start, size if size else word.length)
            out, k = out + word.length, k + 1
        row += job.row_bytes
    return out
