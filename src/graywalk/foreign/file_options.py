"""The options of all readers."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    """What settles an ambiguous file. None means that the file itself must tell."""

    input_format: str | None = None
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    affine: bool = False
    keep_zero_rows: bool = False
