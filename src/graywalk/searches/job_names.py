"""A name for a job that is the same in the next process, so that its checkpoint can be known."""

import os
from typing import Any

from graywalk.errors import InputError, warn
from graywalk.jobs.checkpoint_files import CheckpointFile, digest
from graywalk.searches.reading import Reading, is_users_module


def checkpoint_of(path: Any, *parts: Any) -> CheckpointFile:
    """The file of the job that these values make, with all that their functions read."""
    reading = Reading(parts)
    is_begun = isinstance(path, str | os.PathLike) and os.path.exists(path)
    if reading.unseen and not is_begun:
        raise _refusal(reading)
    file = CheckpointFile(path, digest(reading.outline), digest(reading.details))
    if file.has_details and reading.unseen:
        raise _refusal(reading)
    has_hidden_parts = (
        reading.unseen or reading.classes or any(map(is_users_module, reading.attributes))
    )
    if has_hidden_parts and not file.has_details:
        warn(
            f"the checkpoint {os.fsdecode(path)} is from a release that did not record your "
            "modules and classes. It is resumed; delete it if you have changed those"
        )
    return file


def _refusal(reading: Reading) -> InputError:
    return InputError(
        f"a checkpoint could not tell whether {reading.unseen[0]} has changed; read the data "
        "before the search and give it in args, or leave out checkpoint="
    )
