"""The command line on input that is not supersolvable."""

import json
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from marks import posix_only

import graywalk as gw

SHI = gw.regions(gw.named_arrangement("shi", 4), gray="near")


def test_names_stand_for_arrangements_unless_a_file_has_them(graywalk, saved):
    assert graywalk("count", "regions", "shi:4", "--near").out == "125\n"
    assert graywalk("count", "regions", "D5", "--any-order").out == "1920\n"
    saved("1,0\n0,1\n", "D5")
    assert graywalk("count", "regions", "D5").out == "4\n"
    for name, cause in [("shi", "shi:4"), ("E9", "E8"), ("shy:3", "catalan")]:
        done = graywalk("count", "regions", name)
        assert done.returncode == 2 and cause in done.err


def test_a_refusal_points_to_the_near_order(graywalk):
    for options in ([], ["--flips"]):
        done = graywalk("list", "regions", "shi:4", *options)
        assert done.returncode == 1 and "--near" in done.err


def test_flips_come_a_step_a_line(graywalk, tmp_path):
    command, steps = ["list", "regions", "shi:4", "--near", "--flips"], list(SHI.flips())
    assert graywalk(*command).out.splitlines() == [" ".join(map(str, step)) for step in steps]
    parts = [graywalk(*command, "--part", f"{k}/3", "--format", "jsonl").out for k in range(3)]
    assert [tuple(json.loads(line)) for line in "".join(parts).splitlines()] == steps
    graywalk(*command, "-o", "steps.npy")
    assert np.array_equal(np.load(tmp_path / "steps.npy"), next(SHI.flip_blocks()))


def test_verify_reports_the_mean_step(graywalk):
    listing = graywalk("list", "regions", "shi:4", "--near").stdout
    mean = sum(map(len, SHI.flips())) / (SHI.size - 1)
    assert (
        f"mean step of {mean:.3f}"
        in graywalk("verify", "regions", "shi:4", "--near", stdin=listing).out
    )
    short = graywalk("verify", "regions", "shi:4", "--near", stdin=listing[13:])
    assert short.returncode == 1 and "missing" in short.err


def test_check_gives_the_polynomial(graywalk, saved):
    facts = json.loads(graywalk("check", "regions", "shi:3", "--polynomial", "--json").out)
    assert (facts["characteristic_polynomial"], facts["bounded_regions"]) == ([1, -6, 9, 0], 4)
    square = saved("0 1\n1 2\n2 3\n3 0\n")
    assert (
        "polynomial: 1 -4 6 -3 0\n"
        in graywalk("check", "acyclic-orientations", square, "--polynomial").out
    )


@posix_only
@pytest.mark.parametrize("verb", [["count"], ["list", "--start", "99000000000"]])
def test_ctrl_c_stops_a_count_and_a_walk(started, verb):
    command = [sys.executable, "-m", "graywalk", *verb, "regions", "resonance:10", "--any-order"]
    with started(command, stderr=subprocess.PIPE) as process:
        time.sleep(3)
        process.send_signal(signal.SIGINT)
        assert process.wait(timeout=30) == 130
