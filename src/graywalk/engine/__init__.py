"""The compiled walk. It knows trees and buffers, and no geometry."""

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

SLACK = 64
"""Bytes past the last row or line that a kernel may scribble on, so that it can store vectors."""

on_count: ContextVar[Callable[[int], Any]] = ContextVar("on_count", default=lambda leaves: None)
"""Told of each batch of objects that a count has walked past."""
