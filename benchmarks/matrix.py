"""Every family and mode in `cases`, by every output."""

import math
import re
from functools import partial

import outputs
from cases import calls

COLUMNS = {
    "blocks": (outputs.blocks, outputs.sjt_visit),
    "flip blocks": (outputs.flip_blocks, outputs.sjt_visit),
    "tuples": (outputs.tuples, outputs.python_loop),
    "`flips()`": (outputs.flips, outputs.python_loop),
    "text": (outputs.text_bytes, outputs.sjt_text_bytes),
    "CSV": (partial(outputs.text_bytes, form="csv"), outputs.sjt_text_bytes),
    "`take`": (outputs.take, outputs.sjt_block),
    "`indices`": (outputs.indices, outputs.sjt_block),
}


INPUTS = {
    r"^regions\(81 rows": "regions(B9",
    r"^regions\(63 rows": "regions(resonance 6",
    r"\(66 edges": "(K12",
    r"\(32 edges": "(4-cube",
    r"\('a', 'a', .*\.\.\.\), 20": "14 letters thrice, 20",
    r"\('a', 'a', .*\.\.\.\)": "'aaaabbbbccccdddd'",
    r"\('m', 'i', .*\.\.\.\)": "'mississippiriver'",
    r"^linear_extensions\(.*": "linear_extensions(5 by 5 grid)",
}
"""The names that the other tables use, in place of what a code says of its input."""


def name_of(code):
    name = re.sub(r", [0-9a-f]{12}\)", ")", repr(code)[10:-1])
    for pattern, replacement in INPUTS.items():
        name = re.sub(pattern, replacement, name)
    name = re.sub(r"(range\(0, 10\)(, )?){10}", "*[range(10)] * 10", name)
    return re.sub(r"<built-in function (\w+)>", r"\1", name).replace("|", r"\|")


def print_matrix(only, rounds):
    yardsticks = {
        name: max(rate() for _ in range(min(rounds, 2)))
        for name, rate in {yardstick for _, yardstick in COLUMNS.values()}
    }
    print(f"\n| code | {' | '.join(COLUMNS)} | `size` |\n{'|---' * (len(COLUMNS) + 2)}|")
    rates = [f"{yardsticks[name] / 1e6:,.0f}" for _, (name, _) in COLUMNS.values()]
    print(f"| *the yardstick, million a second* | {' | '.join(rates)} | {rates[0]} |")
    for make in calls():
        if not re.search(only, name := name_of(code := make())):
            continue
        counting = outputs.size(make) / yardsticks[outputs.sjt_visit[0]]
        cells = []
        for output, (yardstick, _) in COLUMNS.values():
            best = max(output(code) or 0 for _ in range(min(rounds, 2)))
            cells.append(figure(best / yardsticks[yardstick]) if best else "")
        cells.append(figure(counting) if counting < 100 else "> 100")
        print(f"| `{name}` | {' | '.join(cells)} |", flush=True)


def figure(number):
    if number >= 10:
        return f"{number:,.0f}"
    return f"{number:.{1 - math.floor(math.log10(number))}f}"
