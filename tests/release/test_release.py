"""Every later commit is held to what each release did. The records are never edited."""

import base64
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from release import observations

RECORDS = {path.stem: json.loads(path.read_text()) for path in Path(__file__).parent.glob("*.json")}


def recorded(part):
    cases = [
        pytest.param(name, value, id=f"{commit} {name}")
        for commit, record in sorted(RECORDS.items())
        for name, value in record.get(part, {}).items()
    ]
    return pytest.mark.parametrize(("name", "released"), cases)


@recorded("signatures")
def test_new_parameters_come_last_and_are_optional(name, released):
    now, released = observations.parameters(name) or [], released or []
    assert now[: len(released)] == released
    assert not released or all("inspect._empty" not in new[2] for new in now[len(released) :])


@recorded("flags")
def test_flags_remain(name, released):
    assert set(released) <= set(observations.flags(name))


@recorded("codes")
def test_orders_indices_flips_and_samples(name, released):
    answered = {question: answer for question, answer in released.items() if answer}
    assert answered.items() <= observations.of_code(observations.CODES[name]()).items()


@recorded("searches")
def test_searches_give_the_same(name, released):
    assert observations.of_search(name) == released


@recorded("pickles")
def test_pickles_open_whole(name, released):
    assert observations.of_value(pickle.loads(base64.b64decode(released[0]))) == released[1]


@pytest.mark.parametrize("commit", RECORDS)
def test_pickles_open_before_graywalk_is_imported(commit):
    script = (
        "import base64, pickle, sys\n"
        "print(len([pickle.loads(base64.b64decode(line)) for line in sys.stdin]))"
    )
    stored = [data for data, _ in RECORDS[commit]["pickles"].values()][::-1]
    opened = subprocess.check_output(
        [sys.executable, "-c", script], input="\n".join(stored).encode()
    )
    assert int(opened) == len(stored)


@recorded("commands")
def test_commands_write_the_same(name, released):
    assert observations.of_command(name) == released


@recorded("checks")
def test_check_says_no_less(name, released):
    now = observations.of_check(name)
    assert now["status"] == released["status"]
    assert now["lines"][-len(released["lines"]) :] == released["lines"]
    assert released["facts"].items() <= now["facts"].items()
