"""Let Ctrl-C, or the end of a search, stop a kernel that runs without the GIL."""

from concurrent.futures import CancelledError

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals

from graywalk.progress import is_cancelled


def check_interrupt() -> cython.int:
    """It takes the GIL, so a kernel calls it about once in a millisecond."""
    with cython.gil:
        PyErr_CheckSignals()  # only the main thread sees a signal
        if is_cancelled.get()():
            raise CancelledError
    return 0
