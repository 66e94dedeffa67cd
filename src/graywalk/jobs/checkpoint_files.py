"""A file from which a long job goes on after it was killed. docs/clusters.md has the format."""

import hashlib
import json
import os
import time
import zlib
from collections.abc import Callable
from typing import Any

from graywalk.errors import InputError, brief
from graywalk.jobs import stored_values
from graywalk.jobs.whole_files import replacing

_OPENING = b"graywalk checkpoint "
_VERSION = 1
_LEAST_SECONDS = 1.0  # between two saves
_WORK_TO_SAVING = 30  # so saving takes about 3% of the time, however large the state is
_WAY_OUT = "give another name, or delete it to start again"


def digest(*parts: Any) -> str:
    """A name for a job, from values that can be stored."""
    return hashlib.sha256(_as_bytes(parts)).hexdigest()


class CheckpointFile:
    """`state` is what was last saved for this `job`, or None. A new file is written at once.

    `details` tell jobs apart more finely. Early files lack them, and then `has_details` is false.
    """

    def __init__(self, path: Any, job: str, details: str = "") -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"checkpoint must be the name of a file, not {brief(path)}")
        self._path, self._job = os.fsdecode(path), job
        self._due = time.monotonic() + _LEAST_SECONDS
        self._details, self.has_details = details, True
        self._checksum_of_state: str | None = None
        is_new = not os.path.exists(self._path)
        self.state = None if is_new else self._read()
        if is_new:
            self.save(None)  # a folder that cannot be written shows now, and not after an hour

    def start_again(self) -> None:
        self.state = None
        self.save(None)

    def save_if_due(self, state: Callable[[], Any]) -> None:
        if (began := time.monotonic()) > self._due:
            self.save(state())
            ended = time.monotonic()
            self._due = ended + max(_LEAST_SECONDS, _WORK_TO_SAVING * (ended - began))

    def save(self, state: Any) -> None:
        """A state that was just read is not written again, so a finished job needs only to read."""
        as_read, self._checksum_of_state = self._checksum_of_state, None
        if as_read is not None and digest(state) == as_read:
            return
        content = {"job": self._job, "state": state, "details": self._details}
        body = zlib.compress(_as_bytes(content), 1)
        checksum = hashlib.sha256(body).hexdigest().encode()
        try:
            with replacing(self._path) as file:
                file.writelines([b"%s%d\n%s\n" % (_OPENING, _VERSION, checksum), body])
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise InputError(
                f"cannot write the checkpoint {self._path}: {error.strerror}"
            ) from None

    def _read(self) -> Any:
        if not os.path.isfile(self._path):
            raise InputError(f"the checkpoint {self._path} is no ordinary file; give another name")
        try:
            with open(self._path, "rb") as file:
                self._check_first_line(file.readline(64))
                checksum, body = file.readline(65).strip(), file.read()
        except OSError as error:
            raise InputError(f"cannot read the checkpoint {self._path}: {error.strerror}") from None
        if hashlib.sha256(body).hexdigest().encode() != checksum:
            raise InputError(f"the checkpoint {self._path} is damaged; {_WAY_OUT}")
        text, _, arrays = zlib.decompress(body).partition(b"\n")
        content = stored_values.decoded(json.loads(text), arrays)
        self.has_details = "details" in content
        if (content["job"], content.get("details", self._details)) != (self._job, self._details):
            raise InputError(f"the checkpoint {self._path} belongs to another job; {_WAY_OUT}")
        self._checksum_of_state = digest(content["state"])
        return content["state"]

    def _check_first_line(self, line: bytes) -> None:
        version = line.removeprefix(_OPENING).removesuffix(b"\n")
        if not (line.startswith(_OPENING) and version.isdigit()):
            raise InputError(f"{self._path} is no checkpoint, or is damaged; {_WAY_OUT}")
        if int(version) != _VERSION:
            raise InputError(
                f"the checkpoint {self._path} has the format {int(version)}, and this graywalk "
                f"reads format {_VERSION}; upgrade graywalk"
            )


def _as_bytes(value: Any) -> bytearray:
    arrays = bytearray()
    text = json.dumps(stored_values.encoded(value, arrays))
    arrays[:0] = text.encode() + b"\n"
    return arrays
