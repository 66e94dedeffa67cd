"""What this processor can do."""

import cython  # noqa: F401 (it marks a kernel)
from cython.cimports.graywalk.engine.vectors import has_wide_instructions


def are_wide() -> bool:
    """Whether it has AVX2, and the instructions on bits that came with that."""
    return bool(has_wide_instructions())
