"""The .nnet format of Julian and Kochenderfer's networks for collision avoidance.

After comments come seven lines: the numbers of layers, inputs and outputs and the greatest width;
the widths; an unused flag; the least inputs; the greatest; the means; and the ranges. The last two
have one more entry, for all outputs. Then each layer has a line for each row of its weights, and
a line for each bias.
"""

import math
import re
from collections.abc import Iterator
from itertools import pairwise

from graywalk import limits
from graywalk.arguments import plain_minus
from graywalk.arrangements.numbers import is_numeral
from graywalk.errors import InputError, brief
from graywalk.foreign.source import Source
from graywalk.networks.readers.steps import Steps


class _Lines:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines: Iterator[tuple[int, str]] = source.lines(("//",))
        self.place = source.name

    def numbers(self, count: int | None, what: str) -> list[float]:
        """Those of the next line. A count of None allows any."""
        number, line = next(self._lines, (0, ""))
        if not number:
            raise InputError(f"{self._source.name} ends before {what}")
        self.place = self._source.at(number)
        cells = [cell.strip() for cell in plain_minus(line).strip().removesuffix(",").split(",")]
        for cell in cells:
            if "/" in cell or not is_numeral(cell) or math.isinf(float(cell)):
                raise InputError(f"{self.place}: {brief(cell)} in {what} is no finite number")
        if count is not None and len(cells) != count:
            raise InputError(f"{self.place}: {what} should be {count} numbers, not {len(cells)}")
        return list(map(float, cells))

    def sizes(self, count: int, what: str) -> list[int]:
        found = self.numbers(count, what)
        if not all(x.is_integer() and x > 0 for x in found):
            raise InputError(f"{self.place}: {what} must be whole numbers above 0")
        limits.UNITS.check(int(max(found)), self.place)
        return list(map(int, found))

    def check_the_end(self) -> None:
        for number, _ in self._lines:
            raise InputError(f"{self._source.at(number)}: there is more after the last layer")


def steps_in(source: Source) -> Steps:
    if b"\0" in source.data and not re.match(rb"\xff\xfe|\xfe\xff|\0?[/0-9]\0", source.data):
        raise InputError(f"{source.name} is neither an ONNX file nor a .nnet one")
    lines, steps = _Lines(source), Steps()
    layers, inputs, outputs, _ = lines.sizes(4, "the header of a .nnet file")
    widths = lines.sizes(layers + 1, "the widths")
    if (widths[0], widths[-1]) != (inputs, outputs):
        raise InputError(
            f"{lines.place}: the widths run from {widths[0]} to {widths[-1]}, but the header has "
            f"{inputs} inputs and {outputs} outputs"
        )
    lines.numbers(1, "the unused flag")
    steps.ranges = (
        lines.numbers(inputs, "the least inputs"),
        lines.numbers(inputs, "the greatest inputs"),
    )
    *means, output_mean = lines.numbers(inputs + 1, "the means")
    *ranges, output_range = lines.numbers(inputs + 1, "the ranges")
    steps.entrywise(1, [-mean for mean in means], "the means")
    steps.divide(ranges, f"{lines.place}, with the ranges,")
    for number, (before, width) in enumerate(pairwise(widths)):
        place = f"layer {number}"
        weights = [
            lines.numbers(before, f"row {k} of the weights of {place}") for k in range(width)
        ]
        biases = [lines.numbers(1, f"bias {k} of {place}")[0] for k in range(width)]
        steps.dense(weights, biases, place)
        if number < layers - 1:
            steps.rectify(0, place)
    lines.check_the_end()
    steps.entrywise(output_range, output_mean, "the scale of the output")
    return steps
